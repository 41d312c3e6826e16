package covers

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

const memory = 1 << 20

func build(t *testing.T, s keyedtest.Shape, change func(*Writer)) (*pager.File, *Dictionary) {
	file := pagertest.Build(t, keyedtest.BlockSize, s.Resident, func(file *pager.Writer) error {
		w := NewWriter(file, "d", s.ColorLimit, memory)
		change(w)
		return s.Lists.Feed(t.Context(), w)
	})
	d, err := Open(file, pagertest.Reader(t, file), "d", s.ColorLimit)
	keyedtest.Must(t, err)
	return file, d
}

func unchanged(*Writer) {}

func TestMatchEqualsBruteForce(t *testing.T) {
	keyedtest.EachShape(t, func(t *testing.T, s keyedtest.Shape) {
		file, d := build(t, s, unchanged)
		r := pagertest.Reader(t, file)
		for _, text := range s.Lists.Probes(400) {
			for exact, ranks := range map[bool]keyed.Interval{false: s.Lists.Prefix(text), true: s.Lists.Between(text, text)} {
				query := fmt.Sprintf("Match(%q, %v)", text, exact)
				var colors colorlist.Bitmap
				bound, err := d.Match(r, text, exact, &colors)
				keyedtest.Must(t, err)
				want := s.Lists.Colors(ranks)
				keyedtest.SameColors(t, query, colors.Roaring(), want)
				if s.Resident > 0 && r.Requests > 1 {
					t.Fatalf("%s took %d requests with its directory in memory", query, r.Requests)
				}
				keyedtest.WithinBound(t, query, r, bound)
			}
		}
		keyedtest.Sound(t, file, func(a *pager.Audit) { d.Check(a, s.Lists.Totals()) }, d.Describe)
	})
}

func TestRanksEqualBruteForce(t *testing.T) {
	keyedtest.EachShape(t, func(t *testing.T, s keyedtest.Shape) {
		file, d := build(t, s, unchanged)
		r := pagertest.Reader(t, file)
		probes := s.Lists.Probes(300)
		for i, low := range probes {
			high := probes[(i+1)%len(probes)]
			ranks, err := d.Between(r, low, high)
			if want := s.Lists.Between(low, high); err != nil || ranks != want {
				t.Fatalf("Between(%q, %q) = %v, %v; want %v", low, high, ranks, err, want)
			}
			keyedtest.WithinBound(t, "Between", r, d.RankBlocks())

			ranks, common, err := d.Complete(r, low)
			if want := s.Lists.Prefix(low); err != nil || ranks != want || !bytes.Equal(common, s.Lists.Common(want)) {
				t.Fatalf("Complete(%q) = %v, %q, %v; want %v, %q", low, ranks, common, err, want, s.Lists.Common(want))
			}
			keyedtest.WithinBound(t, "Complete", r, d.CompleteBlocks())
		}
	})
}

func TestEachKeyListsAPrefixAndStopsWhenAsked(t *testing.T) {
	keyedtest.EachShape(t, func(t *testing.T, s keyedtest.Shape) {
		file, d := build(t, s, unchanged)
		r := pagertest.Reader(t, file)
		for _, prefix := range s.Lists.Probes(60) {
			for _, limit := range []int{3, math.MaxInt} {
				ranks := s.Lists.Prefix(prefix)
				want := s.Lists[ranks.First:ranks.End]
				want = want[:min(limit, len(want))]
				var got []string
				keyedtest.Must(t, d.EachKey(r, prefix, func(key []byte) bool {
					got = append(got, string(key))
					return len(got) < limit
				}))
				if !slices.EqualFunc(got, want, func(key string, k keyed.List) bool { return key == string(k.Key) }) {
					t.Fatalf("EachKey(%q) gave %d keys, which are not the %d wanted", prefix, len(got), len(want))
				}
			}
		}
	})
}

func TestTopListsEqualBruteForce(t *testing.T) {
	keyedtest.EachShape(t, func(t *testing.T, s keyedtest.Shape) {
		t.Run("beside covers", func(t *testing.T) { testTopLists(t, s, true) })
		t.Run("beside keys", func(t *testing.T) { testTopLists(t, s, false) })
	})
}

func testTopLists(t *testing.T, s keyedtest.Shape, withCovers bool) {
	const top = 5
	file := pagertest.Build(t, keyedtest.BlockSize, s.Resident, func(file *pager.Writer) error {
		if err := s.Lists.Feed(t.Context(), NewTopWriter(file, top, withCovers, s.ColorLimit, memory)); err != nil {
			return err
		}
		if withCovers {
			return s.Lists.Feed(t.Context(), NewWriter(file, "d", s.ColorLimit, memory))
		}
		return s.Lists.Feed(t.Context(), NewKeysWriter(file, "d", memory))
	})
	opener := pagertest.Reader(t, file)
	tops, err := OpenTopLists(file, opener, top, s.ColorLimit)
	keyedtest.Must(t, err)
	var all *Dictionary
	if withCovers {
		all, err = Open(file, opener, "d", s.ColorLimit)
	} else {
		all, err = OpenKeys(file, opener, "d")
	}
	keyedtest.Must(t, err)
	r := pagertest.Reader(t, file)
	for _, prefix := range s.Lists.Probes(200) {
		query := fmt.Sprintf("Find(%q)", prefix)
		var colors colorlist.Bitmap
		bound, err := tops.Find(r, all, prefix, &colors)
		keyedtest.Must(t, err)
		got, want := colors.Roaring().ToArray(), s.Lists.Colors(s.Lists.Prefix(prefix))
		keyedtest.SameColors(t, query, roaring.BitmapOf(got[max(len(got)-top, 0):]...), want[max(len(want)-top, 0):])
		keyedtest.WithinBound(t, query, r, bound)
	}
	keyedtest.Sound(t, file, func(a *pager.Audit) {
		tops.Check(a)
		all.CheckAndCount(a)
	}, func(a *pager.Audit) {
		tops.Describe(a)
		all.Describe(a)
	})
}

func TestCheckRefusesWhatBreaksAnAnswerOrItsBound(t *testing.T) {
	s := keyedtest.Shape{Lists: keyedtest.Random(1, 4000, 40), ColorLimit: 40}
	neverMerge := func([]byte, int, *cover) error { return nil }
	for reason, change := range map[string]func(*Writer){
		"a merged list is not the union of its run": func(w *Writer) { w.keep = 3 },
		"a cover is too large for its answer":       func(w *Writer) { w.trie.Close = neverMerge },
	} {
		file, d := build(t, s, change)
		keyedtest.Refused(t, file, func(a *pager.Audit) { d.CheckAndCount(a) }, reason)
	}
	file, d := build(t, s, unchanged)
	stated := s.Lists.Totals()
	stated.Pairs++
	keyedtest.Refused(t, file, func(a *pager.Audit) { d.Check(a, stated) }, keyed.Miscounted)
}

func TestOutlineCountsTheKeysOfMergedNodes(t *testing.T) {
	s := keyedtest.Shape{Lists: keyedtest.Random(1, 4000, 40), ColorLimit: 40}
	file, d := build(t, s, unchanged)
	drawn, err := d.Outline(pagertest.Reader(t, file), int64(len(s.Lists)), 2)
	if err != nil || len(drawn.Nodes) != 3 {
		t.Fatalf("got %d nodes, want the root and two: %v", len(drawn.Nodes), err)
	}
	for _, n := range drawn.Nodes {
		if want := s.Lists.Prefix(n.Label); n.FirstRank != want.First || n.FirstRank+n.Keys != want.End {
			t.Errorf("node %q has %d keys from rank %d, want %v", n.Label, n.Keys, n.FirstRank, want)
		}
	}
}

func TestTheExampleOfARun(t *testing.T) {
	file, _ := build(t, keyedtest.Shape{Lists: keyedtest.Example(), ColorLimit: 5}, unchanged)
	keyedtest.StartsWith(t, file, "d", "03 63 61 72 04 31 74 09 01 02 21 74 08")
	keyedtest.StartsWith(t, file, "d-directory", "00 00 1a 00")
}

func TestTheExampleOfPositions(t *testing.T) {
	var got []string
	for _, m := range []mark{markNode, markMerged, markInside, markKey, markAfterKey, markEnd} {
		got = append(got, fmt.Sprintf("%x", appendPosition(nil, []byte("ab"), m)))
	}
	if want := []string{"61620001", "61620002", "61620003", "61620004", "61620005", "6162ff01"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
