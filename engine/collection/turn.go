package collection

import (
	"context"
	"sync"
	"sync/atomic"
)

// turn is a lock that a context can stop waiting for. Its holder may be waiting for a server.
type turn chan struct{}

func newTurn() turn { return make(turn, 1) }

func (t turn) take(ctx context.Context) error {
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t turn) give() { <-t }

// mostTogether is more than a collection has segments.
const mostTogether = 64

// together runs task(0) to task(count-1). On a remote store they share their round trips, and elsewhere they
// run in order.
func (c *Collection) together(count int, task func(i int)) {
	var started atomic.Int64
	work := func() {
		for i := int(started.Add(1) - 1); i < count; i = int(started.Add(1) - 1) {
			task(i)
		}
	}
	var workers sync.WaitGroup
	if c.remote != nil {
		for range min(count, mostTogether) - 1 {
			workers.Go(work)
		}
	}
	work()
	workers.Wait()
}

// both is together for two different steps.
func (c *Collection) both(first, second func()) {
	steps := []func(){first, second}
	c.together(len(steps), func(i int) { steps[i]() })
}

// toTheEnd is the context for a step that had better be finished. In a folder that takes a moment, but a server
// may never answer.
func (c *Collection) toTheEnd(ctx context.Context) context.Context {
	if c.remote != nil {
		return ctx
	}
	return context.WithoutCancel(ctx)
}
