package engine

import (
	"context"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/colored"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/pager"
)

// Search returns the colors that match every term of a query. Terms are separated by spaces, and
// one that ends in * is a prefix.
func (ix *Index) Search(ctx context.Context, query string) (*roaring.Bitmap, Stats, error) {
	return ix.colors(ctx, func(r *pager.Reader) (colored.Answer, error) {
		terms := strings.Fields(query)
		if len(terms) == 0 {
			return colored.Answer{}, fault.Invalid("the query is empty")
		}
		return matchAll(r, len(terms), func(i int) (colored.Answer, error) {
			text, prefix := strings.CutSuffix(terms[i], "*")
			return ix.match(r, []byte(text), !prefix)
		})
	})
}
