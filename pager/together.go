package pager

import (
	"iter"
	"slices"
	"sync"
)

// sharedBytes is enough for a round to keep an SSD busy. More tasks would only hold more buffers.
const sharedBytes = 1 << 20

// isRoundFull takes more where a round is dear: as much as could be read in the time of four.
func (r *Reader) isRoundFull() bool { return int64(r.wanted) >= max(sharedBytes, 4*r.Prices().Round) }

// Together runs task(0) to task(count-1) so that up to width of them share their rounds: a task
// that calls Fetch waits until the others have too. The tasks take turns, so they need no locks,
// and may call Together themselves. No task joins a round that has 1 MiB to read already, or more
// on a slow device. The first error ends them all.
func (r *Reader) Together(count, width int, task func(i int) error) error {
	if count == 1 {
		r.Fail(task(0))
		return r.err
	}
	started := 0
	runTasks := func() {
		for r.err == nil && started < count {
			started++
			r.Fail(task(started - 1))
		}
	}
	outerPause := r.pause
	var paused []func() bool
	for r.Err() == nil && started < count || len(paused) > 0 {
		paused = slices.DeleteFunc(paused, func(resume func() bool) bool { return !resume() })
		for r.err == nil && started < count && len(paused) < width {
			if len(paused) > 0 && r.isRoundFull() {
				break
			}
			resume := r.coroutine(runTasks)
			if resume() {
				paused = append(paused, resume)
			}
		}
		r.pause = outerPause
		r.waiting = len(paused) > 0
		if r.waiting {
			r.Fail(r.Fetch())
		}
	}
	return r.err
}

// coroutine returns a function that runs work up to its next Fetch, and reports whether it
// stopped there rather than at its end.
func (r *Reader) coroutine(work func()) (resume func() bool) {
	// Every coroutine is resumed until it ends, so none needs stopping.
	step, _ := iter.Pull(func(yield func(struct{}) bool) {
		r.pause = func() {
			own := r.pause
			yield(struct{}{})
			r.pause = own
		}
		work()
	})
	return func() bool {
		_, paused := step()
		return paused
	}
}

// Apart runs task(0) to task(count-1) in parallel, each with a reader of its own, so that some
// compute while others wait for the device. Their counts are added to r's, and of their rounds the
// most. Under a Trace they run one after another.
func (r *Reader) Apart(count int, task func(r *Reader, i int) error) error {
	if count == 1 || r.Trace != nil {
		for i := 0; i < count && r.err == nil; i++ {
			r.Fail(task(r, i))
		}
		return r.err
	}
	lanes := make([]*Reader, count)
	var running sync.WaitGroup
	for i := range lanes {
		lanes[i] = r.file.Begin(r.ctx)
		running.Go(func() { lanes[i].Fail(task(lanes[i], i)) })
	}
	running.Wait()
	roundsBefore := r.Rounds
	for _, lane := range lanes {
		r.Blocks += lane.Blocks
		r.GapBlocks += lane.GapBlocks
		r.Requests += lane.Requests
		r.CacheHits += lane.CacheHits
		r.Rounds = max(r.Rounds, roundsBefore+lane.Rounds)
		r.Fail(lane.err)
		lane.End()
	}
	return r.err
}
