package colored

import (
	"github.com/tinct/tinct/internal/colored/covers"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/search"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// keyLayout is one of the ways to store keys with their colors. Its queries fill dst, and return the most
// blocks that they can take. With onlyTop they may leave out all but the K largest colors.
type keyLayout interface {
	match(r *pager.Reader, text []byte, exact bool, dst *colorlist.Bitmap) (bound int64, err error)
	// top needs an index that was built with a K.
	top(r *pager.Reader, prefix []byte, dst *colorlist.Bitmap) (bound int64, err error)
	// terms reads the terms of one search.
	terms() search.Terms
	complete(r *pager.Reader, prefix []byte) (ranks keyed.Interval, common []byte, err error)
	eachKey(r *pager.Reader, prefix []byte, yield func(key []byte) bool) error
	eachList(r *pager.Reader, prefix []byte, yield func(key []byte, colors []uint32) bool) error

	hasRanges() bool
	between(r *pager.Reader, low, high []byte, onlyTop bool, dst *colorlist.Bitmap) (bound int64, err error)
	ranks(r *pager.Reader, ranks keyed.Interval, onlyTop bool, dst *colorlist.Bitmap) (bound int64, err error)

	// bounds names each kind of query with its bound, the prefix first, and trees each tree with its levels.
	bounds(bound func(query string, b pager.Bound))
	trees(tree func(name string, levels int))
	completeBlocks() int64

	check(a *pager.Audit, stated keyed.Totals)
	describe(a *pager.Audit)
	// threeSided is nil if the layout has no points.
	threeSided() *layout.Index
	outlineCovers(r *pager.Reader, count int) (outline.Covers, error)
	outlineRecency(r *pager.Reader, count int) (outline.List, error)
}

// dictionaryKeys is what the layouts with a dictionary of keys share.
type dictionaryKeys struct {
	dictionary *covers.Dictionary
	tops       *covers.TopLists // nil unless they were built
	count      int64
}

func (k *dictionaryKeys) top(r *pager.Reader, prefix []byte, dst *colorlist.Bitmap) (bound int64, err error) {
	return k.tops.Find(r, k.dictionary, prefix, dst)
}

func (k *dictionaryKeys) eachKey(r *pager.Reader, prefix []byte, yield func(key []byte) bool) error {
	return k.dictionary.EachKey(r, prefix, yield)
}

func (k *dictionaryKeys) outlineCovers(r *pager.Reader, count int) (outline.Covers, error) {
	return k.dictionary.Outline(r, k.count, count)
}

func (k *dictionaryKeys) topBound(bound func(query string, b pager.Bound)) {
	if k.tops != nil {
		bound("top", pager.Bound{Fixed: k.tops.FindBlocks(k.dictionary), B: k.dictionary.MatchBound().B})
	}
}

func (k *dictionaryKeys) topTree(tree func(name string, levels int)) {
	if k.tops != nil {
		tree("top-lists directory", k.tops.Height())
	}
}

func (k *dictionaryKeys) checkTops(a *pager.Audit) {
	if k.tops != nil {
		k.tops.Check(a)
	}
}

func (k *dictionaryKeys) describeTops(a *pager.Audit) {
	if k.tops != nil {
		k.tops.Describe(a)
	}
}
