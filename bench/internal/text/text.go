// Package text says what the benchmarks ask of a text search engine. Each engine is a package below it.
package text

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/measure"
)

// Kind is what a query asks for. Not every engine answers every kind.
type Kind string

// The kinds of query, by the documents that they match.
const (
	Prefix  Kind = "prefix"  // those with a word that starts with Text
	Top     Kind = "top"     // the last Limit of those
	Range   Kind = "range"   // those with a word from Text to Last
	All     Kind = "all"     // those with each term of Text, which is a word or a prefix*
	TopAll  Kind = "top-all" // the last Limit of those
	Typed   Kind = "typed"   // those with each word of Text, the last as a prefix
	Boolean Kind = "boolean" // those that match Text, in FTS5's syntax
	Under   Kind = "under"   // those with any word of Text, which lists what a taxonomy has under Node
)

// Query is one question. Spaces separate the terms of its Text.
type Query struct {
	Kind             Kind
	Text, Last, Node string
	Limit            int
}

func (q Query) String() string {
	return strings.TrimSpace(fmt.Sprintf("%s %s %s", q.Kind, cmp.Or(q.Node, q.Text), q.Last))
}

// Unsupported is the error of an engine that does not answer this kind of query.
func (q Query) Unsupported() error {
	return fmt.Errorf("%s queries: %w", q.Kind, errors.ErrUnsupported)
}

// Distinct keeps the first of equal queries.
func Distinct(queries []Query) []Query {
	var distinct []Query
	seen := map[Query]bool{}
	for _, query := range queries {
		if !seen[query] {
			seen[query] = true
			distinct = append(distinct, query)
		}
	}
	return distinct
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
	Time(ctx context.Context, queries []Query) ([]measure.Sample, error)
	Answer(ctx context.Context, query Query) (*roaring.Bitmap, error)
	Close() error
}

// TimeEach is Searcher.Time for an engine in this process.
func TimeEach(ctx context.Context, queries []Query, timeOne func(Query) (measure.Sample, error)) ([]measure.Sample, error) {
	samples := make([]measure.Sample, len(queries))
	for i, query := range queries {
		sample, err := timeOne(query)
		if err := errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		samples[i] = sample
	}
	return samples, nil
}

// Bitmap is the set of a peer's ids.
func Bitmap(ids []int64) *roaring.Bitmap {
	set := roaring.New()
	for _, id := range ids {
		set.Add(uint32(id))
	}
	return set
}

// Profiler is a Searcher that can tell more about itself than its times.
type Profiler interface {
	Storage() Storage
	// Load keeps the engine busy for a few times span.
	Load(ctx context.Context, queries []Query, span time.Duration) (Load, error)
}

// Storage is how an engine stores its index.
type Storage struct {
	// NameBytes holds the documents' names, and ListBytes each word's own list of documents.
	NameBytes, ListBytes int64
	// AddedBytes is in the sections that only a build option makes.
	AddedBytes int64
	// B is the results to a block, as the bound of each kind of query counts them.
	B      map[Kind]int
	IOMode string
}

// Load is how an engine behaves when it is kept busy. The rates are in queries a second.
type Load struct {
	AllocationsPerQuery   float64
	OneClient, TwoClients float64
	// OneByOne and Batched leave out repeated queries, which would share their reads in a batch.
	// They are 0 where there is no batch.
	OneByOne, Batched float64
}
