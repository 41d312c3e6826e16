package engine

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
)

func expectTop(t *testing.T, ix *Index, prefix string, k int, all *roaring.Bitmap) Stats {
	t.Helper()
	var want []uint32
	for colors := all.ReverseIterator(); colors.HasNext() && len(want) < k; {
		want = append(want, colors.Next())
	}
	got, stats, err := ix.Top(t.Context(), []byte(prefix), k)
	if err != nil || !slices.Equal(got, want) || stats.Blocks > stats.BoundBlocks {
		t.Fatalf("top %d of %.60q: %d colors, want %d: %v, %+v", k, prefix, len(got), len(want), err, stats)
	}
	return stats
}

func TestTopEqualsBruteForce(t *testing.T) {
	forEachShape(t, func(t *testing.T, m model, blockSize int, rng *rand.Rand) {
		stored := []int{1, 10, 200}[rng.IntN(3)]
		path := m.build(t, BuildOptions{BlockSize: blockSize, Memory: MinBuildMemory, Top: stored, PaperLayout: rng.IntN(5) == 0})
		cold, onDisk := openIndex(t, path, openModes[0]), openIndex(t, path, openModes[1])
		for _, probe := range m.probes(rng, 40) {
			all := m.prefix(probe)
			expectTop(t, cold, probe, stored, all)
			expectTop(t, onDisk, probe, []int{0, 1, stored, stored + 1, math.MaxInt}[rng.IntN(5)], all)
		}
	})
}

func TestTopTakesSixBlocksAtMost(t *testing.T) {
	const k = 200
	// The paper's rule merges none of these lists: each has the same best k/2 colors, one more of
	// the best k, and k/2 - 1 low ones of its own.
	counterexample := model{}
	for list := range uint32(k / 2) {
		for i := range uint32(k / 2) {
			counterexample.add(fmt.Sprint("key", list), math.MaxUint32-i*99_991)
			counterexample.add(fmt.Sprint("key", list), (i*k+list)*99_991)
		}
		counterexample[fmt.Sprint("key", list)].Remove(list * 99_991)
		counterexample.add(fmt.Sprint("key", list), math.MaxUint32-(k/2+list)*99_991)
	}
	expectSixBlocks := func(m model, colorsOf func(prefix string) *roaring.Bitmap) {
		ix := openIndex(t, m.build(t, BuildOptions{Top: k}), Options{})
		for _, prefix := range []string{"", "key", "key1", "key5", "key77"} {
			if stats := expectTop(t, ix, prefix, k, colorsOf(prefix)); stats.BoundBlocks > 6 {
				t.Errorf("%q took %+v", prefix, stats)
			}
		}
	}
	expectSixBlocks(counterexample, counterexample.prefix)

	// Each of ten million colors has one of a thousand keys, and together they are all in use.
	const colors, keys = 10_000_000, 1000
	keyOf := func(color uint32) uint32 { return color * 2654435761 >> 16 % keys }
	var lists [keys][]uint32
	for color := range uint32(colors) {
		lists[keyOf(color)] = append(lists[keyOf(color)], color)
	}
	tenMillion := model{}
	for key, list := range lists {
		tenMillion[fmt.Sprint("key", key)] = roaring.BitmapOf(list...)
	}
	expectSixBlocks(tenMillion, func(prefix string) *roaring.Bitmap {
		largest := roaring.New()
		for color := uint32(colors - 1); largest.GetCardinality() < k; color-- {
			if strings.HasPrefix(fmt.Sprint("key", keyOf(color)), prefix) {
				largest.Add(color)
			}
		}
		return largest
	})
}

func topNames(t *testing.T, path, prefix string) string {
	ix := openIndex(t, verified(t, path), Options{})
	top, _, err := ix.Top(t.Context(), []byte(prefix), 3)
	check(err)
	var names []string
	for name := range ix.Names(t.Context(), slices.Values(top)).All() {
		names = append(names, string(name.Text))
	}
	return strings.Join(names, " ")
}

func TestScoresSayWhatIsBest(t *testing.T) {
	pairsPath, textPath := tempPath(t), tempPath(t)
	pairs, text := must(NewPairBuilder(pairsPath, BuildOptions{Top: 2})), must(NewTextBuilder(textPath, BuildOptions{Top: 3}))
	for name, score := range map[string]float64{"a": 2.5, "b": -1, "c": math.Inf(1), "d": 2.5, "e": 0} {
		check(pairs.AddScored([]byte("key "+name), []byte(name), score))
		check(text.AddScored(name, strings.NewReader("Key"+name), score))
	}
	for _, err := range []error{
		pairs.AddScored([]byte("key"), []byte("b"), 9), pairs.AddScored([]byte("key"), []byte("f"), math.NaN()),
		pairs.AddNamed([]byte("key"), []byte("g")), text.Add("h", strings.NewReader("key")),
	} {
		if !errors.Is(err, ErrInvalid) {
			t.Errorf("got %v", err)
		}
	}
	check(errors.Join(pairs.Finish(t.Context()), text.Finish(t.Context())))
	if ofPairs, ofText := topNames(t, pairsPath, "key"), topNames(t, textPath, "KEY"); ofPairs != "c d a" || ofText != ofPairs {
		t.Errorf("the best are %q and %q", ofPairs, ofText)
	}
}
