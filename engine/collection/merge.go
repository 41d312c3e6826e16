package collection

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/internal/fault"
)

// Two merges run at once, so that small segments do not pile up behind a long merge.
const mostMerges = 2

// merger is the state of the merges in the background. The collection's lock guards it.
type merger struct {
	ctx     context.Context // ends with Close
	cancel  func()
	running sync.WaitGroup // compactions too

	jobs        []*mergeJob
	compactions int           // while there is one, no job starts
	ended       chan struct{} // closed and made anew whenever a job ends
	failure     error         // of the last job that failed, until Wait has reported it
}

type mergeJob struct {
	inputs []*segment.Part
	bytes  int64
}

func (m *merger) init() {
	m.ctx, m.cancel = context.WithCancel(context.Background())
	m.ended = make(chan struct{})
}

// isFree reports whether a further job may take a segment. Beside a job there is room only for a far smaller one.
func (m *merger) isFree(w weight) bool {
	return !slices.ContainsFunc(m.jobs, func(job *mergeJob) bool {
		return indexOf(job.inputs, w.part.Name()) >= 0 || w.bytes*growth > job.bytes
	})
}

func (c *Collection) startMerges() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.startDue()
}

// noteFailure keeps an error of the housekeeping for Wait.
func (c *Collection) noteFailure(err error) {
	if err == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.merges.failure = err
}

// startDue needs the collection's lock.
func (c *Collection) startDue() {
	m := &c.merges
	for !c.closed && m.compactions == 0 && len(m.jobs) < mostMerges {
		free := slices.DeleteFunc(weigh(c.head.view.Parts), func(w weight) bool { return !m.isFree(w) })
		job := new(mergeJob)
		job.inputs, job.bytes = partsOf(free[:due(free)])
		if len(job.inputs) == 0 {
			return
		}
		m.jobs = append(m.jobs, job)
		c.hold(job.inputs...)
		m.running.Go(func() { c.runJob(job) })
	}
}

func (c *Collection) runJob(job *mergeJob) {
	m := &c.merges
	err := c.merge(m.ctx, job.inputs, mergeShare)
	c.release(job.inputs...)
	c.mu.Lock()
	defer c.mu.Unlock()
	m.jobs = slices.DeleteFunc(m.jobs, func(other *mergeJob) bool { return other == job })
	if err == nil || errors.Is(err, errStale) {
		c.startDue()
	} else {
		m.failure = err // the next commit tries again
	}
	close(m.ended)
	m.ended = make(chan struct{})
}

// Wait makes the merges that are due, and removes the files that nothing needs. It returns the error of any merge,
// or on object storage of any removal, that has failed since the last Wait. Such a failure loses nothing, and the next commit tries again.
func (c *Collection) Wait(ctx context.Context) error {
	if ctx == nil {
		return fault.ErrNilContext
	}
	c.startMerges()
	if err := c.awaitJobs(ctx); err != nil {
		return err
	}
	c.tidy(ctx)
	if c.remote != nil {
		if err := c.expire(ctx); err != nil {
			return err
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	failure := c.merges.failure
	c.merges.failure = nil
	return failure
}

func (c *Collection) awaitJobs(ctx context.Context) error {
	for {
		c.mu.Lock()
		closed, idle, ended := c.closed, len(c.merges.jobs) == 0, c.merges.ended
		c.mu.Unlock()
		if closed {
			return errClosed
		}
		if idle {
			return nil
		}
		select {
		case <-ended:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// merge replaces some segments by one. It is errStale if another writer has merged any of them first.
func (c *Collection) merge(ctx context.Context, inputs []*segment.Part, share int64) error {
	merged, err := c.writeMerged(ctx, inputs, share)
	var fresh []*pending
	if merged != nil {
		fresh = append(fresh, merged)
	}
	if err == nil {
		_, err = c.advance(ctx, fresh, func(m *manifest, parts []*segment.Part) ([]*segment.Part, error) {
			m.isCopy = false
			return replace(parts, inputs, merged)
		})
	}
	if merged != nil {
		merged.release()
	}
	if err != nil {
		c.tidy(ctx)
	}
	return err
}

// writeMerged gives nil if all is deleted.
func (c *Collection) writeMerged(ctx context.Context, inputs []*segment.Part, share int64) (*pending, error) {
	out := c.newOutput(share)
	defer out.File.Space().Close()
	r := c.schema.Begin(ctx)
	defer r.End()
	name := newSegmentName()
	some, err := out.MergeSegments(ctx, r, name, &segment.View{Parts: inputs})
	if err != nil || !some {
		return nil, err
	}
	c.mu.Lock()
	others := slices.DeleteFunc(slices.Clone(c.head.view.Parts), func(p *segment.Part) bool { return indexOf(inputs, p.Name()) >= 0 })
	c.mu.Unlock()
	return c.keep(ctx, name, out, others)
}

// replace puts a merged segment in the place of its inputs, less what has been deleted in them since.
func replace(parts, inputs []*segment.Part, merged *pending) ([]*segment.Part, error) {
	parts = slices.Clone(parts)
	since := roaring64.New()
	for _, in := range inputs {
		i := indexOf(parts, in.Name())
		if i < 0 || !isWithin(in.Deleted, parts[i].Deleted) {
			return nil, errStale
		}
		since.Or(roaring64.AndNot(parts[i].Deleted, in.Deleted))
		parts = slices.Delete(parts, i, i+1)
	}
	if merged == nil {
		return parts, nil
	}
	return append(parts, merged.Without(since)), nil
}
