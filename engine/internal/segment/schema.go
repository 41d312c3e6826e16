package segment

import (
	"context"
	"io"

	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/extsort"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// Schema is what all segments of a collection share. Package engine fills in what depends on the meaning of keys.
type Schema struct {
	Text, Points, Named bool
	BlockSize, Payload  int
	Structures          colored.Config // without its limit, memory and progress; ThreeSided serves points too
	Read                pager.Options

	Begin func(ctx context.Context) *pager.Reader
	// WriteMeta adds the section that says what the keys mean, and Load refuses a file where it says otherwise.
	WriteMeta func(file *pager.Writer)
	Load      func(ctx context.Context, file *pager.File) (*File, error)

	CheckKey  func(key []byte) error
	CheckName func(name []byte) error
	Place     func(x, y int64, id uint64) (layout.Point, error)
	// NewTextReader gives a function that passes a text on in pieces, in which NewSplit's function finds the keys.
	NewTextReader func() func(name string, text io.Reader, add func(piece []byte) error) error
	NewSplit      func() extsort.Split
}

// Commit is one state of a collection.
type Commit struct {
	Number  int64
	Named   bool
	View    *View
	Release func() // lets go of the view's files
}

// Progress hears how far a stage of some long work has come.
type Progress func(stage string, done, total int64)

// Stage reports on one stage.
func (p Progress) Stage(name string) func(done, total int64) {
	return func(done, total int64) { p(name, done, total) }
}
