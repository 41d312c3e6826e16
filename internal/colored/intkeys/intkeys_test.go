package intkeys

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

const top = 5

func keyOf(n uint64) string { return string(binary.BigEndian.AppendUint64(nil, n)) }

// randomLists has steps of a unit, some keys without colors, and some whose lists take several leaves.
func randomLists(count int, first, unit uint64, colorLimit int64) keyedtest.Lists {
	rng := rand.New(rand.NewPCG(unit, 0))
	lists := map[string][]uint32{keyOf(math.MaxUint64): {0}}
	for key := first; len(lists) < count; key += unit * (1 + rng.Uint64N(1<<rng.IntN(10))) {
		colors := rng.IntN(3)
		if rng.IntN(300) == 0 {
			colors = 1500
		}
		lists[keyOf(key)] = nil
		for range colors {
			lists[keyOf(key)] = append(lists[keyOf(key)], uint32(rng.Int64N(colorLimit)))
		}
	}
	return keyedtest.Of(lists)
}

func build(t *testing.T, s keyedtest.Shape) (*pager.File, *Index) {
	file := pagertest.Build(t, keyedtest.BlockSize, s.Resident, func(file *pager.Writer) error {
		return s.Lists.Feed(t.Context(), NewWriter(file, s.ColorLimit, top, 1<<20))
	})
	ix, err := Open(file, pagertest.Reader(t, file), int64(len(s.Lists)), s.ColorLimit, top)
	keyedtest.Must(t, err)
	return file, ix
}

func eachShape(t *testing.T, test func(t *testing.T, s keyedtest.Shape, file *pager.File, ix *Index)) {
	for _, s := range []keyedtest.Shape{
		{Name: "no keys"},
		{Name: "few colors", Lists: randomLists(5000, 0, 1, 50), ColorLimit: 50, Resident: 1 << 20},
		{Name: "many colors", Lists: randomLists(8000, 1<<63, 1_000_000, 20_000), ColorLimit: 20_000, Resident: 1 << 20},
		{Name: "on disk", Lists: randomLists(8000, 77, 1<<44+1, 1<<32), ColorLimit: 1 << 32},
	} {
		t.Run(s.Name, func(t *testing.T) {
			file, ix := build(t, s)
			test(t, s, file, ix)
		})
	}
}

// expectColors asks for all colors and for the largest, and checks what each took.
func expectColors(t *testing.T, s keyedtest.Shape, r *pager.Reader, query string, ranks keyed.Interval, ask func(onlyTop bool, dst *colorlist.Bitmap) (int64, error)) {
	t.Helper()
	for onlyTop, mostRounds := range map[bool]int64{false: 2, true: 1} {
		var got colorlist.Bitmap
		bound, err := ask(onlyTop, &got)
		keyedtest.Must(t, err)
		colors, want := got.Roaring(), s.Lists.Colors(ranks)
		if onlyTop {
			colors, want = roaring.BitmapOf(got.AppendLargest(nil, top)...), want[max(len(want)-top, 0):]
		}
		keyedtest.SameColors(t, query, colors, want)
		if len(want) < 20 && ranks.End-ranks.First < 20 && s.ColorLimit > 50 {
			mostRounds = 1
		}
		if s.Resident > 0 && r.Rounds > mostRounds {
			t.Fatalf("%s took %d rounds", query, r.Rounds)
		}
		keyedtest.WithinBound(t, query, r, bound)
	}
}

func TestRangesEqualBruteForce(t *testing.T) {
	eachShape(t, func(t *testing.T, s keyedtest.Shape, file *pager.File, ix *Index) {
		r := pagertest.Reader(t, file)
		for _, ranks := range s.Lists.Intervals(100) {
			low, high := s.Lists[ranks.First].Key, s.Lists[ranks.End-1].Key
			expectColors(t, s, r, fmt.Sprintf("%x to %x", low, high), ranks, func(onlyTop bool, dst *colorlist.Bitmap) (int64, error) {
				return ix.Colors(r, Between(low, high), onlyTop, dst)
			})
			expectColors(t, s, r, fmt.Sprint("the ranks ", ranks), ranks, func(onlyTop bool, dst *colorlist.Bitmap) (int64, error) {
				return ix.ColorsOfRanks(r, ranks, onlyTop, dst)
			})
		}
		probes := append(s.Lists.Probes(60), bytes.Repeat([]byte{0xff}, 9))
		for i, low := range probes {
			high := probes[(i*7+1)%len(probes)]
			expectColors(t, s, r, fmt.Sprintf("%x to %x", low, high), s.Lists.Between(low, high), func(onlyTop bool, dst *colorlist.Bitmap) (int64, error) {
				return ix.Colors(r, Between(low, high), onlyTop, dst)
			})
		}
		keyedtest.Sound(t, file, func(a *pager.Audit) { ix.Check(a, s.Lists.Totals()) }, ix.Describe)
	})
}

func TestPrefixesEqualBruteForce(t *testing.T) {
	eachShape(t, func(t *testing.T, s keyedtest.Shape, file *pager.File, ix *Index) {
		r := pagertest.Reader(t, file)
		for _, prefix := range s.Lists.Probes(150) {
			query, want := fmt.Sprintf("the prefix %x", prefix), s.Lists.Prefix(prefix)
			ranks, common, err := ix.Complete(r, prefix)
			if err != nil || ranks != want || !bytes.Equal(common, s.Lists.Common(want)) {
				t.Fatalf("%s completes to %v, %x, %v; want %v", query, ranks, common, err, want)
			}
			keyedtest.WithinBound(t, query, r, ix.CompleteBlocks())
			expectColors(t, s, r, query, want, func(onlyTop bool, dst *colorlist.Bitmap) (int64, error) {
				return ix.Colors(r, Prefix(prefix), onlyTop, dst)
			})
			var keys [][]byte
			keyedtest.Must(t, ix.EachKey(r, prefix, func(key []byte) bool {
				keys = append(keys, bytes.Clone(key))
				return true
			}))
			if !slices.EqualFunc(keys, s.Lists[want.First:want.End], func(key []byte, k keyed.List) bool { return bytes.Equal(key, k.Key) }) {
				t.Fatalf("%s lists %d keys, want %v", query, len(keys), want)
			}
			r.Counts = pager.Counts{}
		}
	})
}

func TestTheExampleOfALeaf(t *testing.T) {
	lists := keyedtest.Of(map[string][]uint32{keyOf(1000): {1}, keyOf(3000): {1, 4}, keyOf(4000): {2}})
	file, ix := build(t, keyedtest.Shape{Lists: lists, ColorLimit: 5})
	keyedtest.StartsWith(t, file, leavesSection, "e8 03 00 00 00 00 00 00 00 e8 07 08 00 04 02 09 01 02 01 08")
	wrong := lists.Totals()
	wrong.Pairs++
	keyedtest.Refused(t, file, func(a *pager.Audit) { ix.Check(a, wrong) }, keyed.Miscounted)
}
