package measure

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tinct/tinct/engine"
)

var directIndex = engine.Info{BlockSize: 512, B: 10, Direct: true, Bounds: []engine.Bound{{Query: "prefix", Fixed: 3, PerBlock: 4, B: 10}}}

func TestReportOfKnownSamples(t *testing.T) {
	var samples []Sample
	for i := range int64(200) {
		samples = append(samples, Sample{K: 10 * i, Floor: time.Microsecond, Stats: engine.Stats{
			Blocks: 2 + 3*i, BoundBlocks: 3 + 4*i, Bytes: 512, Elapsed: time.Duration(200-i) * time.Microsecond, Direct: true,
		}})
	}
	r := newReport(Workload{Info: directIndex, Kind: "prefix"}, samples, 2*time.Second, nil)
	if math.Abs(r.Fitted.Fixed-2) > 1e-9 || math.Abs(r.Fitted.PerBlock-3) > 1e-9 || *r.Proven != (Line{3, 4}) {
		t.Errorf("fitted %v, proven %v", r.Fitted, r.Proven)
	}
	if r.All.Latency != (Percentiles{100, 198}) || *r.All.Floor != (Percentiles{1, 1}) || r.QueriesPerSecond != 100 {
		t.Errorf("latency %v, floor %v, rate %v", r.All.Latency, r.All.Floor, r.QueriesPerSecond)
	}
	if len(r.Groups) != 4 || r.Groups[0].MaxK != 0 || r.Worst.K != 1990 {
		t.Fatalf("groups %+v, worst %+v", r.Groups, r.Worst)
	}
	if g := r.Groups[1]; g.MinK != 10 || g.MaxK != 90 || g.Queries != 9 || g.KOverB != 5 || g.Blocks != 17 || g.MaxBlocks != 29 {
		t.Errorf("two digits: %+v", g)
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		report Report
		want   string
	}{
		{Report{Direct: true, Bytes: 1024, KernelBytes: new(int64(1024))}, ""},
		{Report{Direct: true, Bytes: 1024}, ""},
		{Report{Direct: true, Bytes: 1024, KernelBytes: new(int64(0))}, "not reaching a device: the kernel counted 0 of our 1024 bytes"},
		{Report{IOMode: "buffered", Bytes: 1024, KernelBytes: new(int64(0))}, "are not reaching a device: they are buffered"},
		{Report{IOMode: "buffered", Bytes: 1024}, "may not be reaching a device: they are buffered"},
		{Report{Direct: true, Bytes: 1024, BlockSize: 512, CacheHits: 3}, "the cache supplied 3 of 5 blocks"},
		{Report{Direct: true}, "no query needed a block"},
		{Report{Direct: true, Bytes: 1024, Worst: Worst{Blocks: 4, BoundBlocks: 3}}, "more than its proven bound"},
	} {
		if got := strings.Join(c.report.warnings(false), "\n"); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestClientsAskEachQueryOnceAndStopAtAnError(t *testing.T) {
	var asked atomic.Int64
	w := Workload{Info: engine.Info{B: 1}, Queries: make([][]string, 500), Clients: 8, Progress: func(string, int64, int64) {}}
	w.Ask = func(_ context.Context, i int) (int64, engine.Stats, error) {
		asked.Add(1)
		return int64(i), engine.Stats{}, nil
	}
	r, err := Run(t.Context(), w)
	if err != nil || asked.Load() != 500 {
		t.Fatalf("asked %d: %v", asked.Load(), err)
	}
	for i, s := range r.Samples {
		if s.K != int64(i) {
			t.Fatalf("sample %d is of query %d", i, s.K)
		}
	}

	failure := errors.New("failure")
	w.Ask = func(ctx context.Context, i int) (int64, engine.Stats, error) {
		if i == 3 {
			return 0, engine.Stats{}, failure
		}
		<-ctx.Done()
		return 0, engine.Stats{}, ctx.Err()
	}
	if _, err := Run(t.Context(), w); !errors.Is(err, failure) {
		t.Errorf("got %v, want the first error", err)
	}
}

func TestADevicesFiguresFollowFromItsTimings(t *testing.T) {
	const blockSize = 1 << 20
	disk := timings{lone: 9 * time.Millisecond, scattered: (9 + 63*4) * time.Millisecond, long: 509 * time.Millisecond}
	want := engine.Device{Round: 9 * time.Millisecond, Request: 4 * time.Millisecond, BytesPerSecond: 2 << 20}
	if got := disk.device(blockSize); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if noisy := (timings{lone: time.Second}).device(blockSize); noisy.Request <= 0 || noisy.BytesPerSecond <= 0 {
		t.Errorf("no index could be opened with %+v", noisy)
	}
}
