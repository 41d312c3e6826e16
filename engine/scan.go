package engine

import (
	"context"
	"iter"

	"github.com/tinct/tinct/pager"
)

// Scan is a query whose results stream from the device. Range over All, and then check Err.
// It is not safe for concurrent use.
type Scan[T any] struct {
	run   func(yield func(T) bool) (Stats, error)
	stats Stats
	err   error
}

func newScan[T any](ctx context.Context, ix *Index, query func(r *pager.Reader, yield func(T) bool) (bound int64, err error)) *Scan[T] {
	return &Scan[T]{run: func(yield func(T) bool) (Stats, error) {
		return ix.measure(ctx, func(r *pager.Reader) (int64, error) { return query(r, yield) })
	}}
}

// All runs the query, each time it is ranged over. Leaving the loop stops the reads.
func (s *Scan[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) { s.stats, s.err = s.run(yield) }
}

// Err is what ended the last loop over All before its results were complete, if anything did.
func (s *Scan[T]) Err() error { return s.err }

// Stats is what the last loop over All cost, the time in its body included. If the loop was left
// early, the bound is that of the largest possible answer.
func (s *Scan[T]) Stats() Stats { return s.stats }
