// Package text says what the benchmarks ask of a text search engine. Each engine is a package below it.
package text

import (
	"context"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
)

// Query matches the documents that have a word starting with Prefix.
type Query struct {
	Prefix string
}

// Engine is one search engine in one configuration.
type Engine interface {
	Label() Label
	// Build indexes a corpus into the empty folder dir. The time it returns runs from reading the
	// corpus's file to having the index on the device, and leaves out the start of a runtime.
	Build(ctx context.Context, c corpus.Corpus, dir string) (time.Duration, error)
	Open(ctx context.Context, dir string) (Searcher, error)
}

// Label is how an engine appears in a report.
type Label struct {
	Name string
	// Index names what Build makes. Engines that differ only in how they query share one.
	Index string
	// Versions lists a peer's libraries and runtimes.
	Versions string
	Peer     bool
}

// Searcher is an open index.
type Searcher interface {
	// Warm brings the engine to the state in which it is to be timed.
	Warm(ctx context.Context, queries []Query) error
	// Time runs each query once. It takes them together so that an engine in another process is
	// not put to sleep between two.
	Time(ctx context.Context, queries []Query) ([]Sample, error)
	Answer(ctx context.Context, query Query) (*roaring.Bitmap, error)
	Close() error
}

// Sample is one run of one query.
type Sample struct {
	Elapsed time.Duration
	// Device is nil for an engine that answers from RAM.
	Device *DeviceCost
}

// DeviceCost is what a query read from the device.
type DeviceCost struct {
	Blocks, Requests, Rounds int64
	// Floor is the time of one raw direct read as large as the answer, or 0 without direct I/O.
	Floor time.Duration
}

// Profiler is a Searcher that can tell more about itself than its times.
type Profiler interface {
	// Profile keeps the engine busy for a few times span.
	Profile(ctx context.Context, queries []Query, span time.Duration) (Profile, error)
}

// Profile is how an engine stores its index and behaves under load.
type Profile struct {
	// NameBytes is the part of the index that holds the documents' names.
	NameBytes           int64
	IOMode              string
	AllocationsPerQuery float64
	// OneClient and TwoClients are in queries a second.
	OneClient, TwoClients float64
}
