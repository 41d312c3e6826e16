package collection

import (
	"context"
	"errors"
	"io/fs"

	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/engine/internal/store"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/pager"
)

// The collector lets the heap grow to twice what is live, so half of M may be live. A transaction has half of
// that, and the merges in the background share the rest.
const (
	txShare    = 4
	mergeShare = 4 * mostMerges
)

// newOutput starts a segment within a share of M. The caller must close its space.
func (c *Collection) newOutput(share int64) *segment.Output {
	space := scratch.Temporary(scratch.InDirectory(c.options.TempDir, store.TempPrefix))
	return &segment.Output{
		Schema: c.schema, File: pager.NewWriter(space, c.schema.BlockSize), Memory: int(c.options.Memory / share), Progress: c.report,
	}
}

func (c *Collection) report(stage string, done, total int64) {
	if c.options.Progress == nil {
		return
	}
	c.reporting.Lock()
	defer c.reporting.Unlock()
	c.options.Progress(stage, done, total)
}

// pending is a segment that no manifest names yet.
type pending struct {
	*segment.Part
	// release lets a sweep take the file, unless it has been committed by then.
	release func()
	// condemnedUntil is the head's from before the file was there, and tells whether a sweep has been since.
	condemnedUntil int64
}

// keep puts an output in the store, and opens it to stand beside some others.
func (c *Collection) keep(ctx context.Context, name string, out *segment.Output, others []*segment.Part) (*pending, error) {
	c.mu.Lock()
	condemnedUntil := c.head.condemnedUntil
	c.mu.Unlock()
	release, err := c.create(ctx, name, func(write func([]byte) error) error {
		return out.File.Stream(ctx, out.Progress.Stage("writing"), write)
	})
	if errors.Is(err, fs.ErrExist) && c.remote != nil {
		release, err = func() {}, nil // nobody else has this name, so an earlier request has made the file
	}
	if err != nil {
		return nil, err
	}
	var taken int64
	for _, p := range others {
		taken += p.Pager.Resident()
	}
	p, err := c.openSegment(ctx, name, taken)
	if err != nil {
		release()
		return nil, err
	}
	c.warm(ctx, p.Pager)
	return &pending{p, func() {
		c.release(p)
		release()
	}, condemnedUntil}, nil
}

// warm puts a new segment in the cache if it takes little of it, so that commits and merges do not leave queries
// cold. A failed read is left for the query that needs the block.
func (c *Collection) warm(ctx context.Context, file *pager.File) {
	const cacheShare, roundBytes = 8, 1 << 20
	if file.Blocks()*int64(file.BlockSize()) > c.options.Read.Memory/cacheShare {
		return
	}
	r := file.Begin(ctx)
	defer r.End()
	var wanted int
	for _, s := range file.Sections()[1:] {
		for offset := int64(0); offset < s.Size; offset += int64(s.Payload()) {
			r.Want(nil, s, offset, 1, "a new segment")
			wanted += file.BlockSize()
			if wanted%roundBytes == 0 && r.Fetch() != nil {
				return
			}
		}
	}
	_ = r.Fetch()
}
