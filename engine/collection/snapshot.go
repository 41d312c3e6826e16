package collection

import (
	"bytes"
	"context"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/internal/fault"
)

// Snapshot is one commit of a collection, and never changes. It is safe for concurrent use. Close it, so that
// the space of segments that have been merged since is freed.
//
// It answers as a file does, from all its segments in the same rounds. Relax is an [engine.ErrNotBuilt], and so
// is RankRange unless the collection has just been compacted. Count and Fill make a few allocations.
type Snapshot struct {
	*engine.Index
	collection *Collection
	version    version
}

// Snapshot gives the last commit that the collection has made or refreshed to. It reads nothing, and waits for nothing.
func (c *Collection) Snapshot() (*Snapshot, error) {
	v, err := c.acquire()
	if err != nil {
		return nil, err
	}
	release := func() { c.release(v.view.Parts...) }
	return &Snapshot{engineCalls.AtCommit(c.template, segment.Commit{Number: v.number, Named: v.named, View: v.view, Release: release}), c, v}, nil
}

// Note is the last note that was given to [Tx.Commit].
func (s *Snapshot) Note() []byte { return bytes.Clone(s.version.note) }

// Stamps gives yield each name with the stamp that [Tx.AddStamped] gave it, or else zero, until it returns false.
// A name is good until yield returns.
func (s *Snapshot) Stamps(ctx context.Context, yield func(name []byte, stamp uint64) bool) error {
	if !s.version.named {
		return &engine.NotBuiltError{Reason: "it has no names"}
	}
	if yield == nil {
		return fault.Invalid("the function to call is nil")
	}
	r := s.collection.schema.Begin(ctx)
	defer r.End()
	if err := r.Err(); err != nil {
		return err
	}
	return s.version.view.Members(r)(func(m segment.Member) bool { return yield(m.Name, m.Stamp) })
}

// acquire gives the head. The caller must release its parts.
func (c *Collection) acquire() (version, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return version{}, errClosed
	}
	c.hold(c.head.view.Parts...)
	return c.head, nil
}

// hold needs the collection's lock.
func (c *Collection) hold(parts ...*segment.Part) {
	for _, p := range parts {
		c.users[p.File]++
	}
}

// holdAll is hold for a caller without that lock.
func (c *Collection) holdAll(parts []*segment.Part) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.hold(parts...)
}

// release closes the files that nothing uses any more.
func (c *Collection) release(parts ...*segment.Part) {
	var unused []*segment.File
	c.mu.Lock()
	for _, p := range parts {
		c.users[p.File]--
		if c.users[p.File] == 0 {
			delete(c.users, p.File)
			unused = append(unused, p.File)
		}
	}
	c.mu.Unlock()
	for _, f := range unused {
		_ = f.Pager.Close() // it was only read
	}
}

// install makes a commit the head. It needs the turn for advancing.
func (c *Collection) install(m manifest, parts []*segment.Part) {
	m.segments = nil
	c.mu.Lock()
	old := c.head
	c.head = version{m, &segment.View{Parts: parts, Scattered: !c.schema.Text}}
	c.hold(parts...)
	c.mu.Unlock()
	c.release(old.view.Parts...)
}

func (c *Collection) isClosed() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.closed
}
