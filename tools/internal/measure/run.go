// Package measure runs queries against an index, and sets what they read beside the proven bound,
// the kernel's own count and the speed of the bare device.
package measure

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tinct/tinct/engine"
)

// Workload is the queries to run on an open index.
type Workload struct {
	Path    string // of the index, for the raw reads
	Remote  bool   // the index is at a URL, of whose bytes the kernel keeps no count
	Info    engine.Info
	Kind    string     // of query, as engine.Bound names it
	Queries [][]string // at least one
	Clients int
	// Ask answers a query, given its place in Queries. Clients call it concurrently.
	Ask func(ctx context.Context, query int) (k int64, stats engine.Stats, err error)
	// Progress is called concurrently too.
	Progress func(stage string, done, total int64)
}

// Sample is what one query cost.
type Sample struct {
	Query []string
	K     int64
	engine.Stats
	// Floor is the time of a raw read of as many bytes, or 0 if reads are not direct.
	Floor time.Duration
}

// Run asks each query once, and then times the floor of each, and the device.
func Run(ctx context.Context, w Workload) (*Report, error) {
	samples := make([]Sample, len(w.Queries))
	before, counted := kernelReadBytes()
	start := time.Now()
	err := w.share(ctx, "querying", func(ctx context.Context, _, i int) (err error) {
		samples[i].Query = w.Queries[i]
		samples[i].K, samples[i].Stats, err = w.Ask(ctx, i)
		return err
	})
	elapsed := time.Since(start)
	if err != nil {
		return nil, err
	}
	var kernelBytes *int64
	if after, ok := kernelReadBytes(); ok && counted && !w.Remote {
		kernelBytes = new(after - before)
	}
	w.aimAtLargestSegment()
	if !w.Info.Direct || w.Info.Bytes == 0 {
		return newReport(w, samples, elapsed, kernelBytes), nil
	}
	if err := w.timeFloors(ctx, samples); err != nil {
		return nil, err
	}
	report := newReport(w, samples, elapsed, kernelBytes)
	report.Device, err = w.timeDevice(ctx)
	return report, err
}

// aimAtLargestSegment gives the raw reads one file of a collection.
func (w *Workload) aimAtLargestSegment() {
	if len(w.Info.Segments) == 0 {
		return
	}
	largest := slices.MaxFunc(w.Info.Segments, func(a, b engine.SegmentInfo) int { return cmp.Compare(a.Bytes, b.Bytes) })
	w.Path += string(os.PathSeparator) + largest.Name
	w.Info.Bytes = largest.Bytes
}

// share has each client take the next query as soon as it is free. The first error stops them all.
func (w Workload) share(ctx context.Context, stage string, do func(ctx context.Context, client, query int) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	total := int64(len(w.Queries))
	var next atomic.Int64
	var clients sync.WaitGroup
	for client := range w.Clients {
		clients.Go(func() {
			for i := next.Add(1) - 1; i < total && ctx.Err() == nil; i = next.Add(1) - 1 {
				if i%64 == 0 {
					w.Progress(stage, i, total)
				}
				if err := do(ctx, client, int(i)); err != nil {
					stop(err)
				}
			}
		})
	}
	clients.Wait()
	return context.Cause(ctx)
}

// kernelReadBytes is what this process has had from storage, on systems that say.
func kernelReadBytes() (bytes int64, ok bool) {
	text, err := os.ReadFile("/proc/self/io")
	if err != nil {
		return 0, false
	}
	_, rest, _ := strings.Cut(string(text), "\nread_bytes: ")
	number, _, _ := strings.Cut(rest, "\n")
	bytes, err = strconv.ParseInt(number, 10, 64)
	return bytes, err == nil
}
