package measure

import (
	"fmt"
	"slices"
	"time"

	"github.com/tinct/tinct/engine"
)

// Report sums up a run. A pointer is nil where there is nothing to say.
type Report struct {
	Samples []Sample `json:"-"`

	Kind      string `json:"kind"`
	Clients   int    `json:"clients"`
	BlockSize int    `json:"block_size"`
	B         int    `json:"b"`
	Segments  int    `json:"segments,omitempty"` // of a collection
	Direct    bool   `json:"direct"`
	IOMode    string `json:"io_mode"`
	// Device is as measured, which needs direct reads and an index of 2 MiB.
	Device *engine.Device `json:"-"`

	Groups []Group `json:"groups"` // by the number of digits in k, with k = 0 apart
	All    Group   `json:"all"`
	Fitted *Line   `json:"fitted"` // needs two sizes of answer
	Proven *Line   `json:"proven"` // a search has none: its bound depends on its terms
	Worst  Worst   `json:"worst"`

	Seconds          float64  `json:"seconds"`
	QueriesPerSecond float64  `json:"queries_per_second"`
	Bytes            int64    `json:"bytes"`
	KernelBytes      *int64   `json:"kernel_bytes"`
	GapBlocks        int64    `json:"gap_blocks"`
	CacheHits        int64    `json:"cache_hits"`
	Warnings         []string `json:"warnings"`
}

// Worst is the query that read the largest share of its bound.
type Worst struct {
	Query       []string `json:"query"`
	K           int64    `json:"count"`
	Blocks      int64    `json:"blocks"`
	BoundBlocks int64    `json:"bound_blocks"`
}

func newReport(w Workload, samples []Sample, elapsed time.Duration, kernelBytes *int64) *Report {
	r := &Report{
		Samples: samples, Kind: w.Kind, Clients: w.Clients, Segments: len(w.Info.Segments),
		BlockSize: w.Info.BlockSize, B: w.Info.B, Direct: w.Info.Direct, IOMode: w.Info.IOMode,
		Seconds: elapsed.Seconds(), KernelBytes: kernelBytes,
		// A coarse clock can show no time at all.
		QueriesPerSecond: float64(len(samples)) / max(elapsed, 1).Seconds(),
	}
	if i := slices.IndexFunc(w.Info.Bounds, func(b engine.Bound) bool { return b.Query == w.Kind }); i >= 0 {
		bound := w.Info.Bounds[i]
		r.B = bound.B
		r.Proven = &Line{float64(bound.Fixed), bound.PerBlock}
	}
	r.Groups = groupBySize(samples, r.B)
	r.All = newGroup(samples, r.B)
	r.Fitted = fit(samples, r.B)
	worst := samples[0]
	for _, s := range samples {
		r.Bytes += s.Bytes
		r.GapBlocks += s.GapBlocks
		r.CacheHits += s.CacheHits
		if shareOfBound(s) > shareOfBound(worst) {
			worst = s
		}
	}
	r.Worst = Worst{worst.Query, worst.K, worst.Blocks, worst.BoundBlocks}
	r.Warnings = r.warnings(w.Remote)
	return r
}

func shareOfBound(s Sample) float64 { return float64(s.Blocks) / float64(max(s.BoundBlocks, 1)) }

// warnings lists the reasons not to take the times for those of a device.
func (r *Report) warnings(isRemote bool) []string {
	const notReaching = "reads are not reaching a device: "
	warnings := []string{}
	kernelSawFew := r.KernelBytes != nil && *r.KernelBytes < r.Bytes/2
	switch {
	case r.Bytes == 0:
		warnings = append(warnings, notReaching+"no query needed a block that was not in memory")
	case isRemote: // no cache of the system's is in the way
	case !r.Direct && kernelSawFew:
		warnings = append(warnings, notReaching+"they are "+r.IOMode)
	case !r.Direct:
		warnings = append(warnings, "reads may not be reaching a device: they are "+r.IOMode)
	case kernelSawFew:
		warnings = append(warnings, fmt.Sprintf(notReaching+"the kernel counted %d of our %d bytes", *r.KernelBytes, r.Bytes))
	}
	if r.CacheHits > 0 {
		warnings = append(warnings, fmt.Sprintf("some "+notReaching+"the cache supplied %d of %d blocks",
			r.CacheHits, r.CacheHits+r.Bytes/int64(r.BlockSize)-r.GapBlocks))
	}
	hasBound := r.Segments == 0 || r.Worst.BoundBlocks > 0 // completion in a collection may have none
	if hasBound && r.Worst.Blocks > r.Worst.BoundBlocks {
		warnings = append(warnings, "a query read more than its proven bound, which is a bug in tinct")
	}
	return warnings
}
