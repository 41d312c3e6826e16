package colored

import (
	"github.com/tinct/tinct/internal/colored/intkeys"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/search"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// integerLayout is for ranges of integer keys. A prefix of their bytes is one more range.
type integerLayout struct {
	index *intkeys.Index
	count int64
}

func (l *integerLayout) threeSided() *layout.Index                 { return nil }
func (l *integerLayout) hasRanges() bool                           { return true }
func (l *integerLayout) terms() search.Terms                       { return search.WholeTerms(l.match) }
func (l *integerLayout) completeBlocks() int64                     { return l.index.CompleteBlocks() }
func (l *integerLayout) check(a *pager.Audit, stated keyed.Totals) { l.index.Check(a, stated) }
func (l *integerLayout) describe(a *pager.Audit)                   { l.index.Describe(a) }

func (l *integerLayout) match(r *pager.Reader, text []byte, exact bool, dst *colorlist.Bitmap) (bound int64, err error) {
	if exact {
		return l.between(r, text, text, false, dst)
	}
	return l.index.Colors(r, intkeys.Prefix(text), false, dst)
}

func (l *integerLayout) top(r *pager.Reader, prefix []byte, dst *colorlist.Bitmap) (bound int64, err error) {
	return l.index.Colors(r, intkeys.Prefix(prefix), true, dst)
}

func (l *integerLayout) between(r *pager.Reader, low, high []byte, onlyTop bool, dst *colorlist.Bitmap) (bound int64, err error) {
	return l.index.Colors(r, intkeys.Between(low, high), onlyTop, dst)
}

func (l *integerLayout) ranks(r *pager.Reader, ranks keyed.Interval, onlyTop bool, dst *colorlist.Bitmap) (bound int64, err error) {
	return l.index.ColorsOfRanks(r, ranks, onlyTop, dst)
}

func (l *integerLayout) complete(r *pager.Reader, prefix []byte) (keyed.Interval, []byte, error) {
	return l.index.Complete(r, prefix)
}

func (l *integerLayout) eachKey(r *pager.Reader, prefix []byte, yield func(key []byte) bool) error {
	return l.index.EachKey(r, prefix, yield)
}

func (l *integerLayout) eachList(r *pager.Reader, prefix []byte, yield func(key []byte, colors []uint32) bool) error {
	return l.index.EachList(r, prefix, yield)
}

func (l *integerLayout) bounds(bound func(query string, b pager.Bound)) {
	bound("prefix", l.index.Bound())
	bound("range", l.index.Bound())
	if l.index.Recency().HasTops() {
		bound("top", l.index.TopBound())
		bound(rangeTopQuery, l.index.TopBound())
	}
}

func (l *integerLayout) trees(tree func(name string, levels int)) {
	tree("directory", l.index.Height())
	tree("roster heads", l.index.Recency().HeadLevels())
}

// outlineCovers has only a root, as no node is merged.
func (l *integerLayout) outlineCovers(*pager.Reader, int) (outline.Covers, error) {
	return outline.Covers{Nodes: []outline.CoverNode{{Keys: l.count, RunBytes: l.index.LeafBytes()}}}, nil
}

func (l *integerLayout) outlineRecency(r *pager.Reader, count int) (outline.List, error) {
	return l.index.Recency().Outline(r, count)
}
