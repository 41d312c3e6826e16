package engine

import (
	"context"
	"errors"
	"os"
	"sync/atomic"
	"testing"
)

// polledContext tells a test of each time that the library asks whether to stop.
type polledContext struct {
	context.Context
	poll func()
}

func (c polledContext) Err() error {
	c.poll()
	return c.Context.Err()
}

// expectCancelled builds over an older file, and cancels when poll or progress says so.
func (f fixture) expectCancelled(t *testing.T, size int, poll func() bool, progress func(stage string) bool) {
	t.Helper()
	path := tempPath(t)
	check(os.WriteFile(path, []byte(oldIndex), 0o666))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelIf := func(now bool) {
		if now {
			cancel()
		}
	}
	fs := &hookedFS{hook: func(string, int) *failure { return nil }}
	err := f.build(polledContext{ctx, func() { cancelIf(poll()) }}, path, size,
		BuildOptions{fs: fs, Progress: func(stage string, _, _ int64) { cancelIf(progress(stage)) }})
	if !errors.Is(err, context.Canceled) || fs.open.Load() != 0 || neighbours(path) != nil || string(must(os.ReadFile(path))) != oldIndex {
		t.Fatalf("%v, leaving %d files open and %v", err, fs.open.Load(), neighbours(path))
	}
}

func TestFinishCanBeCancelledAtAnyStage(t *testing.T) {
	expectNoLeaks(t)
	forEachSpecimen(t, func(t *testing.T, s specimen) {
		var polls, left atomic.Int64
		stages := map[string]bool{}
		check(s.build(polledContext{t.Context(), func() { polls.Add(1) }}, tempPath(t), s.small, BuildOptions{
			Progress: func(stage string, _, _ int64) { stages[stage] = true },
		}))
		for step := int64(1); step <= polls.Load(); step += 1 + step/8 {
			left.Store(polls.Load() - step) // every one of the last steps, which publish
			s.expectCancelled(t, s.small, func() bool { return left.Add(-1) < 0 }, func(string) bool { return false })
		}
		for target := range stages {
			s.expectCancelled(t, s.large, func() bool { return false }, func(stage string) bool { return stage == target })
		}
	})
}

// Promptness is measured in bytes moved, not in time: no stretch without a look at the context may
// grow with the input.
func TestFinishLooksAtItsContextOften(t *testing.T) {
	t.Parallel()
	forEachSpecimen(t, func(t *testing.T, s specimen) {
		var moved atomic.Int64
		options := s.options
		options.BlockSize = fixtureBlockSize
		options.Memory = MinBuildMemory
		options.fs = &hookedFS{hook: func(_ string, size int) *failure { moved.Add(int64(size)); return nil }}
		size := min(5*s.large, 110_000)
		if s.section == "leaf-array" || s.section == "start-table" {
			// Their tiny blocks move over 20 MiB as it is, and the leaf tree takes the same code to the full size.
			size = s.large
		}
		b := must(s.fill(tempPath(t), options, size))
		moved.Store(0)
		check(b.Finish(polledContext{t.Context(), func() {
			// Writing the file reads a MiB ahead and then writes one, and a section may end between.
			if stretch := moved.Swap(0); stretch > 4<<20 {
				t.Errorf("%d bytes moved before %s", stretch, callSite())
			}
		}}))
	})
}
