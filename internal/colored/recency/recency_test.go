package recency

import (
	"fmt"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

func build(t *testing.T, s keyedtest.Shape, top int, change func(*Writer)) (*pager.File, *List) {
	file := pagertest.Build(t, keyedtest.BlockSize, s.Resident, func(file *pager.Writer) error {
		w := NewWriter(file, s.ColorLimit, top, 1<<20)
		change(w)
		return s.Lists.Feed(t.Context(), w)
	})
	l, err := Open(file, pagertest.Reader(t, file), int64(len(s.Lists)), s.ColorLimit, top)
	keyedtest.Must(t, err)
	return file, l
}

func unchanged(*Writer) {}

func add(t *testing.T, l *List, r *pager.Reader, ranks keyed.Interval, onlyTop bool, set *colorlist.Set) {
	located, err := l.Locate(r, ranks)
	keyedtest.Must(t, err)
	keyedtest.Must(t, l.Add(r, located, onlyTop, set))
}

func checkFor(l *List, colors int64) func(*pager.Audit) {
	return func(a *pager.Audit) { l.Check(a, colors, func(int64, []uint32) {}) }
}

func TestColorsEqualBruteForce(t *testing.T) {
	keyedtest.EachShape(t, func(t *testing.T, s keyedtest.Shape) {
		for _, top := range []int{1, 40, 300} {
			file, l := build(t, s, top, unchanged)
			r := pagertest.Reader(t, file)
			var set colorlist.Set
			for _, ranks := range s.Lists.Intervals(150) {
				query, want := fmt.Sprint("the ranks ", ranks), s.Lists.Colors(ranks)
				add(t, l, r, ranks, false, &set)
				keyedtest.SameColors(t, query, roaring.BitmapOf(set.Sorted()...), want)
				if s.Resident > 0 && r.Rounds > 2 {
					t.Fatalf("%s took %d rounds", query, r.Rounds)
				}
				keyedtest.WithinBound(t, query, r, l.Bound().Blocks(int64(len(want))))

				add(t, l, r, ranks, true, &set)
				keyedtest.SameColors(t, query, roaring.BitmapOf(set.AppendLargest(nil, top)...), want[max(len(want)-top, 0):])
				if s.Resident > 0 && r.Rounds > 1 {
					t.Fatalf("the top of %s took %d rounds", query, r.Rounds)
				}
				keyedtest.WithinBound(t, "the top of "+query, r, l.TopBound().Fixed)
			}
			keyedtest.Sound(t, file, checkFor(l, s.Lists.Totals().Colors), l.Describe)
		}
	})
}

func TestALongRosterIsReadInOneRound(t *testing.T) {
	s := keyedtest.Shape{Lists: keyedtest.Random(7, 30_000, 60_000), ColorLimit: 60_000, Resident: 1 << 20}
	file, l := build(t, s, 0, unchanged)
	r := pagertest.Reader(t, file)
	pages := 0
	r.Trace = func(_, _ int64, section *pager.Section, _ string) {
		pages += strings.Count(section.Name, rosterSection)
	}
	var set colorlist.Set
	add(t, l, r, keyed.Interval{End: int64(len(s.Lists))}, false, &set)
	if pages < 10 || r.Rounds != 2 || int64(set.Count()) != s.Lists.Totals().Colors {
		t.Errorf("%d colors took %d pages and %+v", set.Count(), pages, r.Counts)
	}
}

func TestCheckRefusesWhatBreaksAnAnswerOrItsBound(t *testing.T) {
	s := keyedtest.Shape{Lists: keyedtest.Random(2, 2500, 3000), ColorLimit: 3000}
	colors := s.Lists.Totals().Colors
	file, l := build(t, s, 0, unchanged)
	keyedtest.Refused(t, file, checkFor(l, colors+1), "does not hold every color")

	file, l = build(t, s, 0, func(w *Writer) { w.chain.Fits = func(_, _ *link) bool { return false } })
	keyedtest.Refused(t, file, checkFor(l, colors), "too few live entries")

	file, l = build(t, s, 3, func(w *Writer) { w.tops.Add([]uint32{2999}) })
	keyedtest.Refused(t, file, checkFor(l, colors), "does not have the largest colors")
}

func TestTheExampleOfABlock(t *testing.T) {
	file, _ := build(t, keyedtest.Shape{Lists: keyedtest.Example(), ColorLimit: 5}, 0, unchanged)
	keyedtest.StartsWith(t, file, blocksSection, "08 00 04 01 09 01 02 01 08")
}
