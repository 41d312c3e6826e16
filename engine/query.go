package engine

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/colored"
	"github.com/tinct/tinct/internal/words"
	"github.com/tinct/tinct/pager"
)

// termsAtOnce is how many terms of a query share their rounds.
const termsAtOnce = 1024

// Prefix returns the distinct colors of all keys that start with prefix, however many keys that
// is. In an index of text the prefix is normalized like a word. The caller owns the bitmap.
func (ix *Index) Prefix(ctx context.Context, prefix []byte) (*roaring.Bitmap, Stats, error) {
	return ix.colors(ctx, func(r *pager.Reader) (colored.Answer, error) { return ix.match(r, prefix, false) })
}

// Lookup returns the colors of one key. In an index of text the key is normalized like a word.
func (ix *Index) Lookup(ctx context.Context, key []byte) (*roaring.Bitmap, Stats, error) {
	return ix.colors(ctx, func(r *pager.Reader) (colored.Answer, error) { return ix.match(r, key, true) })
}

func (ix *Index) colors(ctx context.Context, query func(*pager.Reader) (colored.Answer, error)) (*roaring.Bitmap, Stats, error) {
	var answer colored.Answer
	stats, err := ix.measure(ctx, func(r *pager.Reader) (bound int64, err error) {
		if ix.colored == nil {
			return 0, errHoldsPoints
		}
		answer, err = query(r)
		return answer.Bound, err
	})
	if err != nil {
		return nil, stats, err
	}
	return answer.Colors, stats, nil
}

func (ix *Index) match(r *pager.Reader, text []byte, exact bool) (colored.Answer, error) {
	if ix.meta.kind != kindText || words.IsFolded(text) || !words.IsWord(text) {
		return ix.colored.Match(r, text, exact)
	}
	terms := words.Terms(text, !exact)
	if len(terms) == 0 {
		return colored.Answer{Colors: roaring.New()}, nil
	}
	return matchAll(r, len(terms), func(i int) (colored.Answer, error) {
		return ix.colored.Match(r, terms[i].Key, !terms[i].Prefix)
	})
}

// matchAll intersects the answers of one or more queries, whose reads share rounds.
func matchAll(r *pager.Reader, count int, query func(i int) (colored.Answer, error)) (all colored.Answer, err error) {
	err = r.Together(count, termsAtOnce, func(i int) error {
		answer, err := query(i)
		switch all.Bound += answer.Bound; {
		case err != nil:
		case all.Colors == nil:
			all.Colors = answer.Colors
		default:
			all.Colors.And(answer.Colors)
		}
		return err
	})
	return all, err
}
