package colored

import (
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/search"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/pager"
)

// Answer is a query's colors, and the most blocks that an answer of that size can take.
type Answer struct {
	Colors *roaring.Bitmap
	Bound  int64
}

// Interval is the ranks from First up to End.
type Interval struct{ First, End int64 }

var bitmaps = sync.Pool{New: func() any { return new(colorlist.Bitmap) }}

// answerOf runs a query that fills a bitmap and returns its bound.
func answerOf(fill func(dst *colorlist.Bitmap) (bound int64, err error)) (Answer, error) {
	colors := bitmaps.Get().(*colorlist.Bitmap)
	defer bitmaps.Put(colors)
	bound, err := fill(colors)
	if err != nil {
		return Answer{}, err
	}
	return Answer{colors.Roaring(), bound}, nil
}

// Match finds the colors of the keys that start with text, or with exact of the key that is text.
func (ix *Index) Match(r *pager.Reader, text []byte, exact bool) (Answer, error) {
	return answerOf(func(dst *colorlist.Bitmap) (int64, error) { return ix.layout.match(r, text, exact, dst) })
}

// Search fills dst with the colors that match a query, and returns the most blocks that this reads.
func (ix *Index) Search(r *pager.Reader, q *boolean.Query, dst *colorlist.Bitmap) (bound int64, err error) {
	if root := &q.Nodes[q.Root]; root.Operator == boolean.Match {
		return ix.layout.match(r, root.Key, !root.Prefix, dst)
	}
	return search.All(r, ix.layout.terms(), q, dst)
}

// SearchBy is [Index.Search] for terms whose whole answers come from match, which also gives their bounds.
func SearchBy(r *pager.Reader, q *boolean.Query, dst *colorlist.Bitmap,
	match func(r *pager.Reader, text []byte, exact bool, dst *colorlist.Bitmap) (int64, error),
) (bound int64, err error) {
	return search.All(r, search.WholeTerms(match), q, dst)
}

// SearchTop is Search for the k largest colors, the largest first.
func (ix *Index) SearchTop(r *pager.Reader, q *boolean.Query, k int) (top []uint32, bound int64, err error) {
	root := &q.Nodes[q.Root]
	if root.Operator != boolean.Match || !root.Prefix || !ix.storesTop(k) {
		return search.Largest(r, ix.layout.terms(), q, k)
	}
	colors := bitmaps.Get().(*colorlist.Bitmap)
	defer bitmaps.Put(colors)
	bound, err = ix.layout.top(r, root.Key, colors)
	return colors.AppendLargest(nil, k), bound, err
}

func (ix *Index) storesTop(k int) bool { return ix.StoredTop > 0 && k <= ix.StoredTop }

// Top finds at least the k largest colors of the keys that start with prefix, or all if they are fewer.
func (ix *Index) Top(r *pager.Reader, prefix []byte, k int) (Answer, error) {
	if !ix.storesTop(k) {
		return ix.Match(r, prefix, false)
	}
	return answerOf(func(dst *colorlist.Bitmap) (int64, error) { return ix.layout.top(r, prefix, dst) })
}

// Range is some keys for FillRange: those from Low to High, both included, or with ByRank those of some Ranks,
// which may reach past the keys' own.
type Range struct {
	Low, High []byte
	ByRank    bool
	Ranks     Interval
	// Top, unless it is zero, allows an answer with no more than so many of the largest colors.
	Top int
}

// FillRange fills dst with the colors of a range, and returns the most blocks that this can take.
func (ix *Index) FillRange(r *pager.Reader, keys Range, dst *colorlist.Bitmap) (bound int64, err error) {
	if !ix.HasRanges() {
		return 0, fault.Invalid("the index was built without ranges")
	}
	onlyTop := keys.Top > 0 && ix.storesTop(keys.Top)
	if keys.ByRank {
		return ix.layout.ranks(r, keyed.Interval(keys.Ranks), onlyTop, dst)
	}
	return ix.layout.between(r, keys.Low, keys.High, onlyTop, dst)
}

// Between finds the colors of the keys from low to high, both included.
func (ix *Index) Between(r *pager.Reader, low, high []byte) (Answer, error) {
	return answerOf(func(dst *colorlist.Bitmap) (int64, error) { return ix.FillRange(r, Range{Low: low, High: high}, dst) })
}

// Ranks finds the colors of the keys with some ranks, which may reach past the keys' own.
func (ix *Index) Ranks(r *pager.Reader, ranks Interval) (Answer, error) {
	return answerOf(func(dst *colorlist.Bitmap) (int64, error) {
		return ix.FillRange(r, Range{ByRank: true, Ranks: ranks}, dst)
	})
}

// Complete finds the ranks of the keys that start with prefix and their longest common prefix, and
// returns the most blocks that this reads.
func (ix *Index) Complete(r *pager.Reader, prefix []byte) (ranks Interval, common []byte, bound int64, err error) {
	found, common, err := ix.layout.complete(r, prefix)
	return Interval(found), common, ix.layout.completeBlocks(), err
}

// EachKey gives yield the keys that start with prefix, in order, until it returns false.
func (ix *Index) EachKey(r *pager.Reader, prefix []byte, yield func(key []byte) bool) error {
	return ix.layout.eachKey(r, prefix, yield)
}

// EachList is EachKey with each key's colors in rising order. Both are good until yield returns.
func (ix *Index) EachList(r *pager.Reader, prefix []byte, yield func(key []byte, colors []uint32) bool) error {
	return ix.layout.eachList(r, prefix, yield)
}

// Relax finds the colors under the node with an ID, or under its nearest ancestor that has at least
// so many. If no node has the ID, the answer has a bound and no colors.
func (ix *Index) Relax(r *pager.Reader, id string, atLeast int64) (answer Answer, name string, err error) {
	if !ix.HasTaxonomy() {
		return Answer{}, "", fault.Invalid("the index was built without a taxonomy")
	}
	colors := bitmaps.Get().(*colorlist.Bitmap)
	defer bitmaps.Put(colors)
	found, err := ix.taxonomy.Relax(r, id, atLeast, colors)
	if err != nil || !found.IsNode {
		return Answer{Bound: found.Bound}, "", err
	}
	return Answer{colors.Roaring(), found.Bound}, found.Name, nil
}
