// Package prefix is the prefix query benchmark: it draws the queries, has each engine build and
// answer them, checks the answers, and prints the tables.
package prefix

import (
	"context"
	"errors"
	"fmt"
	"log"
	"runtime"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/text"
)

// Benchmark is a set of engines and how to measure them.
type Benchmark struct {
	Engines []text.Engine
	// Baseline names the engine that the others' times are compared with, if it is among Engines.
	Baseline string
	IndexDir string
	// Reuse keeps the indexes that peers built in an earlier run.
	Reuse bool
	Seed  uint64
	// Repeats is the number of timed passes over the queries, at least 1.
	Repeats int
	// LoadSpan is how long each throughput is measured.
	LoadSpan time.Duration
	Progress *log.Logger
}

// workload is the same for every engine.
type workload struct {
	corpus  corpus.Corpus
	queries []text.Query
	answers []*roaring.Bitmap
}

// measurement is what one engine did with a workload.
type measurement struct {
	label text.Label
	index text.Index
	// samples has the repeats of each query.
	samples [][]text.Sample
	profile *text.Profile
}

// Run measures the engines on one corpus, one at a time, and returns the report in Markdown.
func (b Benchmark) Run(ctx context.Context, c corpus.Corpus) (string, error) {
	b.Progress.Printf("%s: drawing queries and scanning for their answers", c.Name)
	queries, err := draw(ctx, c, b.Seed)
	if err != nil {
		return "", err
	}
	answers, err := scan(ctx, c, queries)
	if err != nil {
		return "", err
	}
	r := results{workload: workload{c, queries, answers}}
	indexes := map[string]text.Index{}
	for _, engine := range b.Engines {
		label := engine.Label()
		index, built := indexes[label.Index]
		if !built {
			b.Progress.Printf("%s: preparing the %s index", c.Name, label.Index)
			if index, err = text.BuildIndex(ctx, engine, c, b.IndexDir, b.Reuse); err != nil {
				return "", fmt.Errorf("%s, building %s: %w", c.Name, label.Index, err)
			}
			indexes[label.Index] = index
		}
		b.Progress.Printf("%s: querying %s", c.Name, label.Name)
		m, err := b.measure(ctx, engine, index, r.workload)
		if err != nil {
			return "", fmt.Errorf("%s, querying %s: %w", c.Name, label.Name, err)
		}
		r.engines = append(r.engines, m)
	}
	return r.markdown(b), nil
}

func (b Benchmark) measure(ctx context.Context, engine text.Engine, index text.Index, w workload) (m measurement, err error) {
	searcher, err := engine.Open(ctx, index.Dir)
	if err != nil {
		return m, err
	}
	defer func() { err = errors.Join(err, searcher.Close()) }()
	// A build's garbage must not be collected during the queries.
	runtime.GC()
	if err := searcher.Warm(ctx, w.queries); err != nil {
		return m, err
	}
	m = measurement{label: engine.Label(), index: index, samples: make([][]text.Sample, len(w.queries))}
	// Whole passes, so that a query does not find its own last run in the CPU's caches.
	for range b.Repeats {
		pass, err := searcher.Time(ctx, w.queries)
		if err != nil {
			return m, err
		}
		for i, sample := range pass {
			m.samples[i] = append(m.samples[i], sample)
		}
	}
	if profiler, ok := searcher.(text.Profiler); ok {
		profile, err := profiler.Profile(ctx, w.queries, b.LoadSpan)
		if err != nil {
			return m, err
		}
		m.profile = &profile
	}
	// Last, so that it checks the state that was timed, and a JIT compiles only the timed code.
	return m, w.check(ctx, searcher)
}
