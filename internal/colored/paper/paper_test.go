package paper

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

func build(t *testing.T, s keyedtest.Shape) (*pager.File, *Index) {
	const memory = 4 << 20
	config := Config{
		ColorLimit: s.ColorLimit, KeysMemory: memory, TableMemory: memory,
		ThreeSided: layout.Config{Memory: memory}, Progress: func(_, _ int64) {},
	}
	file := pagertest.Build(t, keyedtest.BlockSize, s.Resident, func(file *pager.Writer) error {
		return s.Lists.Feed(t.Context(), NewWriter(file, config))
	})
	ix, err := Open(file, pagertest.Reader(t, file), s.ColorLimit)
	keyedtest.Must(t, err)
	return file, ix
}

func TestColorsEqualBruteForce(t *testing.T) {
	keyedtest.EachShape(t, func(t *testing.T, s keyedtest.Shape) {
		file, ix := build(t, s)
		r := pagertest.Reader(t, file)
		for _, ranks := range s.Lists.Intervals(200) {
			query := fmt.Sprint("Colors of ", ranks)
			var colors colorlist.Bitmap
			keyedtest.Must(t, ix.Colors(r, ranks, &colors))
			want := s.Lists.Colors(ranks)
			keyedtest.SameColors(t, query, colors.Roaring(), want)
			keyedtest.WithinBound(t, query, r, ix.Bound().Blocks(int64(len(want))))
		}
		keyedtest.Sound(t, file, func(a *pager.Audit) { ix.Check(a, s.Lists.Totals()) }, ix.Describe)
	})
}

func TestListsEqualBruteForceAndShareTheirRounds(t *testing.T) {
	keyedtest.EachShape(t, func(t *testing.T, s keyedtest.Shape) {
		file, ix := build(t, s)
		for _, prefix := range append(s.Lists.Probes(10), nil) {
			r, ranks := pagertest.Reader(t, file), s.Lists.Prefix(prefix)
			rank := ranks.First
			keyedtest.Must(t, ix.EachList(r, prefix, func(key []byte, colors []uint32) bool {
				if want := s.Lists[rank]; !bytes.Equal(key, want.Key) || !slices.Equal(colors, want.Colors) {
					t.Fatalf("the list of rank %d is wrong", rank)
				}
				rank++
				return true
			}))
			if rank != ranks.End || r.Rounds > 40 {
				t.Fatalf("the ranks %v ended at %d, after %d rounds", ranks, rank, r.Rounds)
			}
		}
	})
}

func TestPrefixesEqualBruteForce(t *testing.T) {
	keyedtest.EachShape(t, func(t *testing.T, s keyedtest.Shape) {
		file, ix := build(t, s)
		r := pagertest.Reader(t, file)
		for _, prefix := range s.Lists.Probes(400) {
			want := s.Lists.Prefix(prefix)
			ranks, common, err := ix.Complete(r, prefix)
			if err != nil || ranks != want || !bytes.Equal(common, s.Lists.Common(want)) {
				t.Fatalf("Complete(%q) = %v, %q, %v; want %v, %q", prefix, ranks, common, err, want, s.Lists.Common(want))
			}
			keyedtest.WithinBound(t, "Complete", r, ix.CompleteBlocks())

			if want.First == want.End {
				want = keyed.Interval{}
			}
			ranks, err = ix.PrefixRanks(r, prefix)
			if err != nil || ranks != want {
				t.Fatalf("PrefixRanks(%q) = %v, %v; want %v", prefix, ranks, err, want)
			}
			keyedtest.WithinBound(t, "PrefixRanks", r, ix.PrefixBlocks())
		}
	})
}

func TestCheckRefusesWrongCountsAndColors(t *testing.T) {
	lists := keyedtest.Example()
	file, ix := build(t, keyedtest.Shape{Lists: lists, ColorLimit: 5})
	stated := lists.Totals()
	stated.Pairs++
	keyedtest.Refused(t, file, func(a *pager.Audit) { ix.Check(a, stated) }, keyed.Miscounted)
	keyedtest.Refused(t, file, func(a *pager.Audit) { ix.prefixes.check(a, 2) }, "out of range")

	ix, err := Open(file, pagertest.Reader(t, file), 4)
	keyedtest.Must(t, err)
	keyedtest.Refused(t, file, func(a *pager.Audit) { ix.Check(a, lists.Totals()) }, "an id that is no color")
}

func TestTheExamplesOfAnEntryAndOfCounts(t *testing.T) {
	file, _ := build(t, keyedtest.Shape{Lists: keyedtest.Example(), ColorLimit: 5})
	const entry = "32 70 6d cf 61 0e 3f 63 01 00 02 00 00 00 00 00 03 00 00 00 00 00 00 00 00 00"
	if table := keyedtest.Hex(t, file, prefixTableSection); !strings.Contains(table, entry) {
		t.Errorf("the table %s lacks the entry %s", table, entry)
	}
	const highBytes = " 00 00 00 00 00 00 00 "
	keyedtest.StartsWith(t, file, pairCountsSection, strings.Join([]string{"00", "01", "03", "04"}, highBytes))
}
