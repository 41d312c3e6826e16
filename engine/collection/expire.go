package collection

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tinct/tinct/engine/internal/segment"
)

// A remote store cannot tell who reads a segment or is about to commit one. So segments are removed in two steps,
// a grace period apart, by whichever writer comes along:
//
//	12:00  commit 40 condemns the old segments that it does not list, until 12:15
//	12:15  a writer removes them; commit 90 condemns the next ones, until 12:30
//
// A name stays on the list of the condemned until its file is gone, and a commit adds a segment only if it is off
// that list and still there. This rests on the order of commits alone: a wrong clock or a stalled writer can make
// a query or a commit fail, or put off a removal, but loses nothing.

var errExpired = fmt.Errorf("%w: a new segment waited longer than the grace period, and another writer has swept it", ErrConflict)

// checkSpared fails unless the head may be followed by a commit that adds some segments.
func (c *Collection) checkSpared(ctx context.Context, fresh []*pending) error {
	for _, p := range fresh {
		if p.condemnedUntil == c.head.condemnedUntil {
			continue // there has been no sweep since it was begun
		}
		there, err := c.store.List(ctx, p.Name())
		if err != nil {
			return err
		}
		if !slices.Contains(there, p.Name()) || slices.Contains(c.head.condemned, p.Name()) {
			return errExpired
		}
	}
	return nil
}

// isExpiryDue needs the collection's lock.
func (c *Collection) isExpiryDue() bool {
	now := time.Now()
	return c.remote != nil && now.UnixMilli() >= c.head.condemnedUntil && !now.Before(c.nextExpiry)
}

// startExpiry is expire in the background.
func (c *Collection) startExpiry() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed || !c.isExpiryDue() || len(c.expiring) > 0 {
		return
	}
	c.merges.running.Go(func() { c.noteFailure(c.expire(c.merges.ctx)) })
}

// expire takes both steps, if it is time.
func (c *Collection) expire(ctx context.Context) error {
	if err := c.expiring.take(ctx); err != nil {
		return err
	}
	defer c.expiring.give()
	if err := c.Refresh(ctx); err != nil {
		return err
	}
	c.mu.Lock()
	head, isDue := c.head.manifest, c.isExpiryDue()
	if isDue {
		c.nextExpiry = time.Now().Add(c.remote.Grace())
	}
	c.mu.Unlock()
	if !isDue {
		return nil
	}
	left, removeErr := c.removeAll(ctx, head.condemned)
	unused, err := c.oldAndUnused(ctx)
	if err != nil || len(unused) == 0 && len(head.condemned) == 0 {
		return cmp.Or(removeErr, err)
	}
	_, err = c.advance(ctx, nil, func(m *manifest, parts []*segment.Part) ([]*segment.Part, error) {
		if m.condemnedUntil != head.condemnedUntil {
			return nil, errStale
		}
		names := slices.DeleteFunc(slices.Concat(left, unused), func(name string) bool { return indexOf(parts, name) >= 0 })
		slices.Sort(names)
		m.condemned = slices.Compact(names)
		m.condemnedUntil = max(m.condemnedUntil+1, time.Now().Add(c.remote.Grace()).UnixMilli())
		return parts, nil
	})
	if errors.Is(err, errStale) {
		return removeErr // another writer has done the same
	}
	return cmp.Or(removeErr, err)
}

// removeAll gives the names that may still be there.
func (c *Collection) removeAll(ctx context.Context, names []string) (left []string, err error) {
	failures := make([]error, len(names))
	// A few at a time leave most of the requests in flight to queries.
	const width = 16
	for first := 0; first < len(names); first += width {
		c.together(min(width, len(names)-first), func(i int) { failures[first+i] = c.store.Remove(ctx, names[first+i]) })
	}
	for i, failure := range failures {
		if failure != nil {
			left = append(left, names[i])
		}
	}
	return left, cmp.Or(failures...)
}

// oldAndUnused lists the segments that are older than the grace period, less those that this process has open.
func (c *Collection) oldAndUnused(ctx context.Context) ([]string, error) {
	created, err := c.remote.Created(ctx, segmentPrefix)
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(created, func(name string, at time.Time) bool {
		return !segmentPattern.MatchString(name) || time.Since(at) < c.remote.Grace()
	})
	c.mu.Lock()
	defer c.mu.Unlock()
	for file := range c.users {
		delete(created, file.Name())
	}
	return slices.Collect(maps.Keys(created)), nil
}
