package collection

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"maps"
	"slices"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/internal/fault"
)

// Refresh moves on to the last commit of any writer. Snapshots that are open stay as they are. The collection's
// own commits need no refresh. On S3 it is one request if nothing has changed.
func (c *Collection) Refresh(ctx context.Context) error {
	if ctx == nil {
		return fault.ErrNilContext
	}
	if err := c.advancing.take(ctx); err != nil {
		return err
	}
	defer c.advancing.give()
	return c.refresh(ctx)
}

// refresh and all that it calls need the turn for advancing.
func (c *Collection) refresh(ctx context.Context) error {
	if c.isClosed() {
		return errClosed
	}
	number, err := c.highestNumber(ctx)
	if err != nil || number > 0 && number == c.head.number {
		return cmp.Or(err, ctx.Err())
	}
	m, err := c.readHighest(ctx, number)
	if err != nil {
		return err
	}
	if c.schema == nil {
		if err := c.adoptSchema(m); err != nil {
			return err
		}
	}
	return c.follow(ctx, m)
}

func (c *Collection) damaged(name, reason string) error {
	return &engine.CorruptError{Path: c.store.Path(name), Reason: reason}
}

// follow makes a manifest the head. It takes a later one if this was no commit, or if some of its segments are gone.
func (c *Collection) follow(ctx context.Context, m manifest) error {
	// What is open stays so from one attempt to the next, so that a reader catches up with any writer.
	opened := map[string]*segment.Part{}
	for _, p := range c.head.view.Parts {
		opened[p.Name()] = p
	}
	c.holdAll(c.head.view.Parts)
	defer func() { c.release(slices.Collect(maps.Values(opened))...) }()
	for {
		var settled manifest
		var missing string
		var settleErr, openErr error
		c.both(
			func() { settled, settleErr = c.settle(ctx, m) },
			func() { missing, openErr = c.openSegments(ctx, m, opened) },
		)
		switch {
		case settleErr != nil:
			return settleErr
		case !bytes.Equal(settled.lineage, m.lineage):
			m = settled
			continue
		case !c.mayFollow(m):
			return c.damaged(manifestName(c.head.number), "the manifest is missing, or another collection has taken this one's place")
		case openErr != nil:
			return openErr
		case missing == "":
			c.install(m, partsIn(m, opened))
			return nil
		}
		later, err := c.readNewest(ctx)
		if err != nil {
			return err
		}
		if later.number == m.number {
			return c.damaged(missing, "the segment is missing")
		}
		m = later
	}
}

func partsIn(m manifest, opened map[string]*segment.Part) (parts []*segment.Part) {
	for _, s := range m.segments {
		p := opened[s.name]
		if !isWithin(p.Deleted, s.deleted) {
			p = segment.NewPart(p.File) // an older state has been published
		}
		parts = append(parts, p.Without(s.deleted))
	}
	return parts
}

// mayFollow reports whether a manifest is of the head's history, as far back as its lineage goes.
func (c *Collection) mayFollow(m manifest) bool {
	if m.number < c.head.number || !m.hasSettings(c.head.settings) {
		return false
	}
	return m.idOf(c.head.number) == nil || m.descendsFrom(c.head.manifest)
}

// openSegments adds those of a manifest's segments that opened lacks. It gives the name of one that is not there.
func (c *Collection) openSegments(ctx context.Context, m manifest, opened map[string]*segment.Part) (missing string, err error) {
	closed := slices.DeleteFunc(slices.Clone(m.segments), func(s listed) bool { return opened[s.name] != nil })
	// With one budget for resident memory, each takes what those before it have left.
	width := 1
	if c.remote != nil && c.options.Read.Resident == 0 {
		width = mostTogether
	}
	for batch := range slices.Chunk(closed, width) {
		parts, failures := make([]*segment.Part, len(batch)), make([]error, len(batch))
		taken := residentIn(m, opened)
		c.together(len(batch), func(i int) { parts[i], failures[i] = c.openSegment(ctx, batch[i].name, taken) })
		for i, s := range batch {
			switch {
			case failures[i] == nil:
				opened[s.name] = parts[i]
			case errors.Is(failures[i], fs.ErrNotExist):
				missing = s.name
			default:
				err = failures[i]
			}
		}
		if missing != "" || err != nil {
			break
		}
	}
	return missing, err
}

// residentIn is the memory that those of a manifest's segments keep which are open.
func residentIn(m manifest, opened map[string]*segment.Part) (bytes int64) {
	for _, s := range m.segments {
		if p := opened[s.name]; p != nil {
			bytes += p.Pager.Resident()
		}
	}
	return bytes
}

// openSegment leaves it the resident memory that others have not taken, or by default as much as a file has.
// The caller must release it.
func (c *Collection) openSegment(ctx context.Context, name string, taken int64) (*segment.Part, error) {
	options := c.schema.Read
	if c.options.Read.Resident > 0 {
		options.Resident = max(options.Resident-taken, 0)
	}
	file, err := c.store.Open(ctx, name, options)
	if errors.Is(err, engine.ErrNotIndex) || errors.Is(err, engine.ErrInvalid) {
		return nil, c.damaged(name, "the file is not a segment of this collection")
	}
	if err != nil {
		return nil, err
	}
	loaded, err := c.schema.Load(ctx, file)
	if err == nil && (loaded.Name() != name || (loaded.Names != nil) != c.schema.Named) {
		err = c.damaged(name, "another file has taken the segment's place")
	}
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	p := segment.NewPart(loaded)
	c.holdAll([]*segment.Part{p})
	return p, nil
}
