package collection

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"slices"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/internal/fault"
)

// Publish copies the last commit that the collection has made or refreshed to, and returns the number of bytes that
// it sent. It sends the segments that are missing there, and then makes one commit. So an interruption leaves the
// old state, and readers of the copy get the new one with Refresh.
//
// It replaces an earlier copy of this collection, or one with the same schema that has had no commit. It refuses any
// other, and a copy that has had commits or merges of its own, since those would be lost.
func (c *Collection) Publish(ctx context.Context, to Store) (sent int64, err error) {
	remote, err := checkedRemote(ctx, to, Options{})
	if err != nil {
		return 0, err
	}
	source, err := c.acquire()
	if err != nil {
		return 0, err
	}
	defer c.release(source.view.Parts...)
	target := newCollection(remote, Options{})
	defer func() { _ = target.Close() }()
	if err := repeatWhile(ctx, errLost, func() error { return target.become(ctx, source) }); err != nil {
		return target.Written(), err
	}
	sent = target.Written()
	// The copy may have no other writer to remove what it no longer needs. What fails here is left for the next time.
	target.tidy(ctx)
	_ = target.expire(ctx)
	return sent, nil
}

// become makes one attempt to commit another collection's state. If it wins, there was no commit after the manifest
// that it read, so the segments that it then found have not been condemned since.
func (c *Collection) become(ctx context.Context, source version) error {
	there, err := c.readNewest(ctx)
	if err != nil && !errors.Is(err, engine.ErrNotIndex) {
		return err
	}
	if err := c.checkReplaceable(there, source); err != nil {
		return err
	}
	if err := c.sendMissing(ctx, source.view.Parts); err != nil {
		return err
	}
	m := there
	m.origin, m.settings = source.origin, source.settings
	m.nextColor, m.note = source.nextColor, source.note
	m.segments = listOf(source.view.Parts)
	if m.holdsTheSameAs(there) {
		return nil
	}
	m.changes++
	m.isCopy = true
	return c.race(ctx, m.next())
}

func (m manifest) holdsTheSameAs(other manifest) bool {
	same := func(a, b listed) bool { return a.name == b.name && a.deleted.Equals(b.deleted) }
	return bytes.Equal(m.origin, other.origin) && m.nextColor == other.nextColor && bytes.Equal(m.note, other.note) &&
		slices.EqualFunc(m.segments, other.segments, same)
}

func (c *Collection) checkReplaceable(there manifest, source version) error {
	var found string
	switch {
	case there.number == 0:
		return nil
	case !there.hasSettings(source.settings), there.changes > 0 && !bytes.Equal(there.origin, source.origin):
		found = "another collection, which publishing would lose"
	case there.changes > 0 && !there.isCopy:
		found = "commits or merges of its own, which publishing would lose"
	case slices.ContainsFunc(there.condemned, func(name string) bool { return indexOf(source.view.Parts, name) >= 0 }):
		found = "a later state, and is removing segments of this one"
	default:
		return nil
	}
	return fault.Invalid("%s holds %s; choose another path, or delete all that is under this one", c.store.Path(""), found)
}

func (c *Collection) sendMissing(ctx context.Context, parts []*segment.Part) error {
	there, err := c.store.List(ctx, segmentPrefix)
	if err != nil {
		return err
	}
	missing := slices.DeleteFunc(slices.Clone(parts), func(p *segment.Part) bool { return slices.Contains(there, p.Name()) })
	// Each upload holds some parts in memory.
	const width = 2
	for batch := range slices.Chunk(missing, width) {
		failures := make([]error, len(batch))
		c.together(len(batch), func(i int) {
			sent, err := c.remote.Send(ctx, batch[i].Name(), batch[i].Pager)
			c.written.Add(sent)
			// A name is never given to other bytes.
			if !errors.Is(err, fs.ErrExist) {
				failures[i] = err
			}
		})
		if err := cmp.Or(failures...); err != nil {
			return err
		}
	}
	return nil
}
