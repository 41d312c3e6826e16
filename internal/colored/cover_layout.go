package colored

import (
	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/recency"
	"github.com/tinct/tinct/internal/colored/search"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

const coversSection = "covers"

// coverLayout is the default: cover lists for prefixes, and a recency list for ranges.
type coverLayout struct {
	dictionaryKeys
	recency *recency.List // nil unless it was built
}

func (l *coverLayout) threeSided() *layout.Index { return nil }
func (l *coverLayout) hasRanges() bool           { return l.recency != nil }
func (l *coverLayout) terms() search.Terms       { return l.dictionary.NewTerms() }
func (l *coverLayout) completeBlocks() int64     { return l.dictionary.CompleteBlocks() }

func (l *coverLayout) match(r *pager.Reader, text []byte, exact bool, dst *colorlist.Bitmap) (bound int64, err error) {
	return l.dictionary.Match(r, text, exact, dst)
}

func (l *coverLayout) complete(r *pager.Reader, prefix []byte) (keyed.Interval, []byte, error) {
	return l.dictionary.Complete(r, prefix)
}

func (l *coverLayout) eachList(r *pager.Reader, prefix []byte, yield func(key []byte, colors []uint32) bool) error {
	return l.dictionary.EachList(r, prefix, yield)
}

// between reads a small range from the keys' own lists, which is within the bounds of any other.
func (l *coverLayout) between(r *pager.Reader, low, high []byte, onlyTop bool, dst *colorlist.Bitmap) (bound int64, err error) {
	ranks, filled, err := l.dictionary.FillIfSmall(r, low, high, dst)
	if err == nil && !filled {
		_, err = l.ranks(r, ranks, onlyTop, dst)
	}
	return l.dictionary.RankBlocks() + l.rankBlocks(onlyTop, dst), err
}

func (l *coverLayout) ranks(r *pager.Reader, ranks keyed.Interval, onlyTop bool, dst *colorlist.Bitmap) (bound int64, err error) {
	ranks = ranks.Within(l.count)
	err = colorset.Collect(dst, func(set *colorlist.Set) error {
		if ranks.Empty() {
			return nil
		}
		located, err := l.recency.Locate(r, ranks)
		if err != nil {
			return err
		}
		return l.recency.Add(r, located, onlyTop, set)
	})
	return l.rankBlocks(onlyTop, dst), err
}

func (l *coverLayout) rankBlocks(onlyTop bool, answer *colorlist.Bitmap) int64 {
	if onlyTop {
		return l.recency.TopBound().Blocks(answer.Count())
	}
	return l.recency.Bound().Blocks(answer.Count())
}

func (l *coverLayout) bounds(bound func(query string, b pager.Bound)) {
	bound("prefix", l.dictionary.MatchBound())
	if l.hasRanges() {
		bound("range", l.recency.Bound().Plus(l.dictionary.RankBlocks()))
	}
	l.topBound(bound)
	if l.hasRanges() && l.recency.HasTops() {
		bound(rangeTopQuery, l.recency.TopBound().Plus(l.dictionary.RankBlocks()))
	}
}

func (l *coverLayout) trees(tree func(name string, levels int)) {
	tree("directory", l.dictionary.Height())
	if l.hasRanges() {
		tree("roster heads", l.recency.HeadLevels())
	}
	l.topTree(tree)
}

func (l *coverLayout) check(a *pager.Audit, stated keyed.Totals) {
	l.dictionary.Check(a, stated)
	if l.hasRanges() {
		l.recency.Check(a, stated.Colors, func(int64, []uint32) {})
	}
	l.checkTops(a)
}

func (l *coverLayout) describe(a *pager.Audit) {
	l.dictionary.Describe(a)
	if l.hasRanges() {
		l.recency.Describe(a)
	}
	l.describeTops(a)
}

func (l *coverLayout) outlineRecency(r *pager.Reader, count int) (outline.List, error) {
	if !l.hasRanges() {
		return outline.List{}, nil
	}
	return l.recency.Outline(r, count)
}
