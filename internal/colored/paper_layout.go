package colored

import (
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/paper"
	"github.com/tinct/tinct/internal/colored/search"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// paperLayout turns every query into a range of ranks, and that into a three-sided query.
type paperLayout struct {
	dictionaryKeys
	index *paper.Index
}

func (l *paperLayout) threeSided() *layout.Index { return l.index.ThreeSided() }
func (l *paperLayout) hasRanges() bool           { return true }
func (l *paperLayout) terms() search.Terms       { return search.WholeTerms(l.match) }
func (l *paperLayout) completeBlocks() int64     { return l.index.CompleteBlocks() }

func (l *paperLayout) match(r *pager.Reader, text []byte, exact bool, dst *colorlist.Bitmap) (bound int64, err error) {
	if exact {
		return l.between(r, text, text, false, dst)
	}
	ranks, err := l.index.PrefixRanks(r, text)
	if err != nil {
		return 0, err
	}
	bound, err = l.ranks(r, ranks, false, dst)
	return l.index.PrefixBlocks() + bound, err
}

func (l *paperLayout) between(r *pager.Reader, low, high []byte, _ bool, dst *colorlist.Bitmap) (bound int64, err error) {
	ranks, err := l.dictionary.Between(r, low, high)
	if err != nil {
		return 0, err
	}
	bound, err = l.ranks(r, ranks, false, dst)
	return l.dictionary.RankBlocks() + bound, err
}

func (l *paperLayout) ranks(r *pager.Reader, ranks keyed.Interval, _ bool, dst *colorlist.Bitmap) (bound int64, err error) {
	dst.Reset()
	ranks = ranks.Within(l.count)
	if !ranks.Empty() {
		err = l.index.Colors(r, ranks, dst)
	}
	return l.index.Bound().Blocks(dst.Count()), err
}

func (l *paperLayout) complete(r *pager.Reader, prefix []byte) (keyed.Interval, []byte, error) {
	return l.index.Complete(r, prefix)
}

func (l *paperLayout) eachList(r *pager.Reader, prefix []byte, yield func(key []byte, colors []uint32) bool) error {
	return l.index.EachList(r, prefix, yield)
}

func (l *paperLayout) bounds(bound func(query string, b pager.Bound)) {
	bound("prefix", l.index.Bound().Plus(l.index.PrefixBlocks()))
	bound("range", l.index.Bound().Plus(l.dictionary.RankBlocks()))
	l.topBound(bound)
}

func (l *paperLayout) trees(tree func(name string, levels int)) {
	tree("directory", l.dictionary.Height())
	l.threeSided().Trees(tree)
	l.topTree(tree)
}

func (l *paperLayout) check(a *pager.Audit, stated keyed.Totals) {
	l.index.Check(a, stated)
	l.checkTops(a)
}

func (l *paperLayout) describe(a *pager.Audit) {
	l.index.Describe(a)
	l.describeTops(a)
}

func (l *paperLayout) outlineRecency(*pager.Reader, int) (outline.List, error) {
	return outline.List{}, nil
}
