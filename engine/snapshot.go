package engine

import (
	"context"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// snapshot is what an Index has beside its view when it stands for a collection.
type snapshot struct {
	segment.Commit
	closed atomic.Bool
}

func (s *snapshot) close() {
	if !s.closed.Swap(true) {
		s.Release()
	}
}

// closedError is nil for a nil snapshot.
func (s *snapshot) closedError() error {
	if s != nil && s.closed.Load() {
		return fmt.Errorf("the snapshot is %w", ErrClosed)
	}
	return nil
}

// segmentSchema describes files that are built as this one is.
func (ix *Index) segmentSchema() *segment.Schema {
	m := ix.meta
	s := &segment.Schema{
		Text: m.kind == kindText, Points: m.kind == kindPoints, Named: ix.isNamed(),
		BlockSize: ix.file.BlockSize(), Payload: ix.file.Payload(), Read: ix.read, Begin: ix.file.Begin,
		CheckKey: m.checkKey, NewSplit: m.newSplit,
		WriteMeta: func(file *pager.Writer) { file.Section(metaSection).Params = m.encode() },
		CheckName: func(name []byte) error { return checkLength("name", name) },
		Place: func(x, y int64, id uint64) (layout.Point, error) {
			return m.place(Point{x, y, id}), m.checkPoint(Point{x, y, id})
		},
		NewTextReader: func() func(string, io.Reader, func([]byte) error) error { return newTextReader(m.words).read },
		Load:          m.loadSegment,
	}
	if c := ix.own.Colored; c != nil {
		s.Structures = colored.Config{
			Range: c.HasRanges() && !c.IsPaper(), Paper: c.IsPaper(), Top: c.StoredTop, Words: s.Text, IntKeys: m.keyType.isInt64(),
		}
	}
	return s
}

func (m meta) loadSegment(ctx context.Context, file *pager.File) (*segment.File, error) {
	found, err := readMeta(file)
	if err != nil {
		return nil, err
	}
	if found != m {
		return nil, &fault.CorruptError{Path: file.Path(), Reason: "its keys are of another kind than the collection's"}
	}
	return segment.Load(ctx, file, m.kind == kindPoints)
}

// atCommit gives an index that answers from a commit's segments.
func (ix *Index) atCommit(commit segment.Commit) *Index {
	at := *ix
	at.view = commit.View
	at.snapshot = &snapshot{Commit: commit}
	return &at
}

// isNamed reports whether the colors have names, which a snapshot's empty file cannot tell.
func (ix *Index) isNamed() bool {
	if ix.snapshot != nil {
		return ix.snapshot.Named
	}
	return ix.own.Names != nil
}

// mode is how the index's data is read.
func (ix *Index) mode() (direct bool, description string) {
	if len(ix.view.Parts) == 0 {
		return false, "none (there is no segment)"
	}
	return ix.view.Parts[0].Pager.Mode()
}
