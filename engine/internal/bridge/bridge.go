// Package bridge hands the packages below engine/ those calls of package engine that no program needs, so that
// engine does not have to export them, and keep them for good.
package bridge

import (
	"context"

	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/pager"
)

// OpenFile opens an index as far as its header.
type OpenFile func(pager.Options) (*pager.File, error)

// Calls are those calls. The type parameters stand for engine's types of the same names, which this package
// cannot import.
type Calls[Index, Options, Inspector any] struct {
	Open    func(ctx context.Context, options Options, open OpenFile) (*Index, error)
	Inspect func(open OpenFile) (*Inspector, error)
	// FileOf is nil for a snapshot of a collection.
	FileOf func(ix *Index) *pager.File
	// SchemaOf describes segments that are built as a template is.
	SchemaOf func(template *Index) *segment.Schema
	// AtCommit gives an index that answers from a commit's segments.
	AtCommit func(template *Index, commit segment.Commit) *Index
}

type anyCalls interface{ isCalls() }

func (Calls[Index, Options, Inspector]) isCalls() {}

var provided anyCalls

// Provide is called by package engine as it starts.
func Provide[Index, Options, Inspector any](calls Calls[Index, Options, Inspector]) { provided = calls }

// Provided gives the calls to a package that imports engine, and so starts after it.
func Provided[Index, Options, Inspector any]() Calls[Index, Options, Inspector] {
	calls, _ := provided.(Calls[Index, Options, Inspector])
	return calls
}
