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

// Batch answers many queries with their reads in flight together, which a device serves several
// times faster than one by one. The answers come in the queries' order, and the Stats are those of
// the whole batch. The first error ends it, and names its query's index.
func (ix *Index) Batch(ctx context.Context, queries []Query) ([]*roaring.Bitmap, Stats, error) {
	var answers []*roaring.Bitmap
	_, stats, err := ix.colors(ctx, func(r *pager.Reader) (all colored.Answer, err error) {
		answers, all.Bound, err = together(r, len(queries), func(i int) (colored.Answer, error) {
			if queries[i].run == nil {
				return colored.Answer{}, fault.Invalid("query %d is the zero Query", i)
			}
			answer, err := queries[i].run(ix, r)
			if err != nil {
				err = fmt.Errorf("query %d: %w", i, err)
			}
			return answer, err
		})
		return all, err
	})
	if err != nil {
		return nil, stats, err
	}
	return answers, stats, nil
}
