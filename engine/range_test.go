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

func (m model) between(low, high string) *roaring.Bitmap {
	return m.where(func(key string) bool { return low <= key && key <= high })
}

func (m model) complete(prefix string) (keys []string, want Completion) {
	for key := range m {
		if strings.HasPrefix(key, prefix) {
			keys = append(keys, key)
		} else if key < prefix {
			want.FirstRank++
		}
	}
	slices.Sort(keys)
	want.EndRank = want.FirstRank + int64(len(keys))
	if len(keys) > 0 {
		for want.CommonPrefix = []byte(keys[0]); !strings.HasPrefix(keys[len(keys)-1], string(want.CommonPrefix)); {
			want.CommonPrefix = want.CommonPrefix[:len(want.CommonPrefix)-1]
		}
	}
	return keys, want
}

func expectCompletion(t *testing.T, ix *Index, prefix string, keys []string, want Completion) {
	t.Helper()
	got, stats, err := ix.Complete(t.Context(), []byte(prefix))
	if err != nil || fmt.Sprint(got) != fmt.Sprint(want) || stats.Blocks > stats.BoundBlocks {
		t.Fatalf("%.60q completes to %.60v, want %.60v: %v, %+v", prefix, got, want, err, stats)
	}
	scan, listed := ix.Keys(t.Context(), []byte(prefix)), []string(nil)
	for key := range scan.All() {
		listed = append(listed, string(key))
	}
	if scan.Err() != nil || !slices.Equal(listed, keys) {
		t.Fatalf("%.60q has %d keys, want %d: %v", prefix, len(listed), len(keys), scan.Err())
	}
}

// Every layout must equal brute force, and so the others.
func TestRangesAndCompletionsEqualBruteForce(t *testing.T) {
	forEachShape(t, func(t *testing.T, m model, blockSize int, rng *rand.Rand) {
		var indexes []*Index
		for _, options := range []BuildOptions{{Range: true}, {PaperLayout: true, BlockPoints: []int{0, 5}[rng.IntN(2)]}} {
			options.BlockSize = blockSize
			options.Memory = MinBuildMemory
			path := m.build(t, options)
			indexes = append(indexes, openIndex(t, path, openModes[0]), openIndex(t, path, openModes[1+rng.IntN(3)]))
		}
		probes := m.probes(rng, 24)
		slices.Sort(probes)
		for i, low := range probes {
			high := probes[[]int{i, min(i+1, len(probes)-1), rng.IntN(len(probes))}[rng.IntN(3)]]
			inRange, withPrefix, own := m.between(low, high), m.prefix(low), m.colorsOf(low)
			keys, completion := m.complete(low)
			for j, ix := range indexes {
				stats := expect(t, low+".."+high, inRange)(ix.Range(t.Context(), []byte(low), []byte(high)))
				if j == 0 && stats.Blocks > 8+5*int64(inRange.GetCardinality())/int64(ix.Info().B) {
					t.Fatalf("%d colors took %+v", inRange.GetCardinality(), stats)
				}
				expect(t, low+"*", withPrefix)(ix.Prefix(t.Context(), []byte(low)))
				expect(t, low, own)(ix.Lookup(t.Context(), []byte(low)))
				expect(t, "ranks of "+low, withPrefix)(ix.RankRange(t.Context(), completion.FirstRank, completion.EndRank))
				expectCompletion(t, ix, low, keys, completion)
			}
		}
	})
}

// In small blocks these lists are long enough for rosters of many pages.
func TestLongRecencyLists(t *testing.T) {
	for _, shape := range []string{"mirrored", "zipf", "one huge key", "distinct colors"} {
		t.Run(shape, func(t *testing.T) {
			t.Parallel()
			m, rng := newModel(shape, 9, 120_000), rand.New(rand.NewPCG(9, 9))
			ix, keys := openIndex(t, m.build(t, BuildOptions{Range: true, BlockSize: 512}), Options{Buffered: true}), m.keys()
			for range 60 {
				width := rng.IntN(len(keys)) >> rng.IntN(8)
				first := rng.IntN(len(keys) - width)
				want := m.colorsOf(keys[first : first+width]...)
				stats := expect(t, fmt.Sprint(first, "+", width), want)(ix.RankRange(t.Context(), int64(first), int64(first+width)))
				if stats.BoundBlocks > 8+5*int64(want.GetCardinality())/127 {
					t.Fatalf("%d colors have the bound %d", want.GetCardinality(), stats.BoundBlocks)
				}
			}
		})
	}
}

func TestTwentyColorsOverAMillionPairs(t *testing.T) {
	path, rng, want := tempPath(t), rand.New(rand.NewPCG(1, 1)), roaring.New()
	b := must(NewPairBuilder(path, BuildOptions{Range: true, IntKeys: true}))
	for i := range int64(1_000_000) {
		color := rng.Uint32N(20) << 27
		want.Add(color)
		check(b.Add(IntKey(i*1000-5e8), color))
	}
	check(b.Finish(t.Context()))
	ix := openIndex(t, verified(t, path), Options{})
	for range 50 {
		low, high := -rng.Int64N(6e8)-1e6, rng.Int64N(6e8)
		if stats := expect(t, fmt.Sprint(low, high), want)(ix.Range(t.Context(), IntKey(low), IntKey(high))); stats.BoundBlocks > 9 {
			t.Fatalf("%+v", stats)
		}
	}
}

func TestRanksCountKeysWithoutColors(t *testing.T) {
	sets := [][]uint32{{}, {1, 2}, {}, {}, {2, 9}, {7}, {}}
	for _, options := range []BuildOptions{{Range: true, IntKeys: true, Top: 1}, {PaperLayout: true, IntKeys: true}} {
		path := tempPath(t)
		b := must(NewPairBuilder(path, options))
		for i, set := range sets {
			check(b.AddKey(IntKey(int64(i - 3))))
			for _, color := range set {
				check(b.Add(IntKey(int64(i-3)), color))
			}
		}
		if err := b.Add([]byte("7"), 1); !errors.Is(err, ErrInvalid) {
			t.Errorf("a key that is no integer: %v", err)
		}
		check(b.Finish(t.Context()))
		ix := openIndex(t, verified(t, path), Options{})
		for first := range len(sets) {
			for end := range len(sets) + 1 {
				want := roaring.BitmapOf(slices.Concat(sets[first:max(first, end)]...)...)
				expect(t, fmt.Sprint(first, end), want)(ix.RankRange(t.Context(), int64(first), int64(end)))
				expect(t, fmt.Sprint(first, end), want)(ix.Range(t.Context(), IntKey(int64(first-3)), IntKey(int64(end-4))))
			}
		}
		expect(t, "all", roaring.BitmapOf(1, 2, 7, 9))(ix.RankRange(t.Context(), math.MinInt64, math.MaxInt64))
		if _, _, err := ix.Range(t.Context(), []byte("1"), []byte("2")); !errors.Is(err, ErrInvalid) {
			t.Errorf("a range of text: %v", err)
		}
	}
}

func TestRangesOfTextAreNormalized(t *testing.T) {
	ix := openIndex(t, buildText(t, BuildOptions{Range: true}, "apple", "Éclair", "fig", "zest"), Options{})
	expect(t, "", roaring.BitmapOf(1, 2))(ix.Range(t.Context(), []byte("É"), []byte("FIG")))
	expectCompletion(t, ix, "ÉC", []string{"eclair"}, Completion{1, 2, []byte("eclair")})
}

func TestAMissingStructureNamesItsOption(t *testing.T) {
	ix := openIndex(t, buildText(t, BuildOptions{}, "a"), Options{})
	_, _, ofRange := ix.Range(t.Context(), nil, nil)
	_, _, ofRanks := ix.RankRange(t.Context(), 0, 1)
	_, _, ofRelax := ix.Relax(t.Context(), "a", 0)
	for err, option := range map[error]string{ofRange: "Range", ofRanks: "Range", ofRelax: "Taxonomy"} {
		if missing, ok := errors.AsType[*NotBuiltError](err); !ok || missing.Option != option || !errors.Is(err, ErrNotBuilt) {
			t.Errorf("got %v, want %s", err, option)
		}
	}
}
