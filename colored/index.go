// Package colored finds the distinct colors of a set of keys in O(1 + k/B) reads for k colors.
//
// It has the calls of the first release, and passes them on to internal/colored, where the structures are.
// Programs should import engine.
package colored

import (
	"github.com/RoaringBitmap/roaring/v2"

	inner "github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// Summary counts what an index holds.
type Summary struct {
	Keys, Pairs, Colors int64
	ListBytes           int64 // of the keys' own lists, encoded
	StoredTop           int   // K, or zero
}

// Answer is a query's colors, and the most blocks that an answer of that size can take.
type Answer struct {
	Colors *roaring.Bitmap
	Bound  int64
}

// Interval is the ranks from First up to End.
type Interval struct{ First, End int64 }

// Index is the colored structures of an open file. It is safe for concurrent use.
type Index struct {
	Summary
	inner *inner.Index
}

// Open pins the upper levels of the trees, the smallest first, as far as the file allows.
func Open(file *pager.File, r *pager.Reader) (*Index, error) {
	ix, err := inner.Open(file, r)
	if err != nil {
		return nil, err
	}
	return &Index{Summary{ix.Keys, ix.Pairs, ix.Colors, ix.ListBytes, ix.StoredTop}, ix}, nil
}

// IsPaper reports whether the index has the paper's layout.
func (ix *Index) IsPaper() bool { return ix.inner.IsPaper() }

// ThreeSided is the index under the paper's layout, or else nil.
func (ix *Index) ThreeSided() *layout.Index { return ix.inner.ThreeSided() }

// HasRanges reports whether Between and Ranks may be called.
func (ix *Index) HasRanges() bool { return ix.inner.HasRanges() }

// HasTaxonomy reports whether Relax may be called.
func (ix *Index) HasTaxonomy() bool { return ix.inner.HasTaxonomy() }

// Match finds the colors of the keys that start with text, or with exact of the key that is text.
func (ix *Index) Match(r *pager.Reader, text []byte, exact bool) (Answer, error) {
	answer, err := ix.inner.Match(r, text, exact)
	return Answer(answer), err
}

// Top finds at least the k largest colors of the keys that start with prefix, or all if they are fewer.
func (ix *Index) Top(r *pager.Reader, prefix []byte, k int) (Answer, error) {
	answer, err := ix.inner.Top(r, prefix, k)
	return Answer(answer), err
}

// Between finds the colors of the keys from low to high, both included.
func (ix *Index) Between(r *pager.Reader, low, high []byte) (Answer, error) {
	answer, err := ix.inner.Between(r, low, high)
	return Answer(answer), err
}

// Ranks finds the colors of the keys with some ranks, which may reach past the keys' own.
func (ix *Index) Ranks(r *pager.Reader, ranks Interval) (Answer, error) {
	answer, err := ix.inner.Ranks(r, inner.Interval(ranks))
	return Answer(answer), err
}

// Complete finds the ranks of the keys that start with prefix and their longest common prefix, and
// returns the most blocks that this reads.
func (ix *Index) Complete(r *pager.Reader, prefix []byte) (ranks Interval, common []byte, bound int64, err error) {
	found, common, bound, err := ix.inner.Complete(r, prefix)
	return Interval(found), common, bound, err
}

// EachKey gives yield the keys that start with prefix, in order, until it returns false.
func (ix *Index) EachKey(r *pager.Reader, prefix []byte, yield func(key []byte) bool) error {
	return ix.inner.EachKey(r, prefix, yield)
}

// Relax finds the colors under the node with an ID, or under its nearest ancestor that has at least
// so many. If no node has the ID, the answer has a bound and no colors.
func (ix *Index) Relax(r *pager.Reader, id string, atLeast int64) (answer Answer, name string, err error) {
	found, name, err := ix.inner.Relax(r, id, atLeast)
	return Answer(found), name, err
}

// Audit walks the index: under File.Verify to check it, and under File.Decode to describe a block.
// names may be nil.
func (ix *Index) Audit(a *pager.Audit, names *Names) {
	if names == nil {
		ix.inner.Audit(a, nil)
		return
	}
	ix.inner.Audit(a, names.inner)
}

// Describe names each kind of query with its bound, and each tree with its number of levels.
func (ix *Index) Describe(bound func(query string, b pager.Bound), tree func(name string, levels int)) {
	ix.inner.Describe(bound, tree)
}

// SketchCovers reads the directory, and keeps the root and up to count of the merged nodes.
func (ix *Index) SketchCovers(r *pager.Reader, count int) (outline.Covers, error) {
	return ix.inner.SketchCovers(r, count)
}

// SketchRecency reads up to count of the recency list's first blocks. Without that list it gives none.
func (ix *Index) SketchRecency(r *pager.Reader, count int) (outline.List, error) {
	return ix.inner.SketchRecency(r, count)
}
