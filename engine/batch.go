package engine

import (
	"context"
	"fmt"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/colored"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/pager"
)

// Query is one query of a batch. It keeps the slices that it was made of.
type Query struct {
	run func(ix *Index, r *pager.Reader) (colored.Answer, error)
}

// PrefixQuery is [Index.Prefix] for a batch.
func PrefixQuery(prefix []byte) Query {
	return Query{func(ix *Index, r *pager.Reader) (colored.Answer, error) { return ix.match(r, prefix, false) }}
}

// LookupQuery is [Index.Lookup] for a batch.
func LookupQuery(key []byte) Query {
	return Query{func(ix *Index, r *pager.Reader) (colored.Answer, error) { return ix.match(r, key, true) }}
}

// RangeQuery is [Index.Range] for a batch.
func RangeQuery(low, high []byte) Query {
	return Query{func(ix *Index, r *pager.Reader) (colored.Answer, error) { return ix.between(r, low, high) }}
}

// SearchQuery is [Index.Search] for a batch.
func SearchQuery(query string) Query {
	return Query{func(ix *Index, r *pager.Reader) (colored.Answer, error) { return ix.search(r, query) }}
}

func (q Query) ask(ix *Index, r *pager.Reader) (colored.Answer, error) {
	if q.run == nil {
		return colored.Answer{}, fault.Invalid("it is the zero Query")
	}
	return q.run(ix, r)
}

// A batch has up to batchLanes goroutines, each with batchWidth queries in flight.
const batchLanes, batchWidth = 4, 64

// Batch answers many queries with their reads in flight together, which a device serves several
// times faster than one by one. A large batch uses up to four goroutines. The answers come in the
// queries' order, and the Stats are those of the whole batch. If a query fails there are no
// answers, and a malformed one is named by its index.
func (ix *Index) Batch(ctx context.Context, queries []Query) ([]*roaring.Bitmap, Stats, error) {
	answers, bounds := make([]*roaring.Bitmap, len(queries)), make([]int64, min(len(queries)/batchWidth+1, batchLanes))
	_, stats, err := ix.colors(ctx, func(r *pager.Reader) (all colored.Answer, err error) {
		err = r.Apart(len(bounds), func(r *pager.Reader, lane int) error {
			first, end := lane*len(queries)/len(bounds), (lane+1)*len(queries)/len(bounds)
			return r.Together(end-first, batchWidth, func(i int) error {
				answer, err := queries[first+i].ask(ix, r)
				if answers[first+i], bounds[lane] = answer.Colors, bounds[lane]+answer.Bound; err != nil {
					return fmt.Errorf("query %d: %w", first+i, err)
				}
				return nil
			})
		})
		for _, bound := range bounds {
			all.Bound += bound
		}
		return all, err
	})
	if err != nil {
		return nil, stats, err
	}
	return answers, stats, nil
}
