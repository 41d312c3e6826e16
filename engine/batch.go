package engine

import (
	"context"
	"fmt"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/pager"
)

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
				answer, err := ix.answer(r, queries[first+i])
				if err != nil {
					return fmt.Errorf("query %d: %w", first+i, err)
				}
				answers[first+i] = answer.Colors
				bounds[lane] += answer.Bound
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
