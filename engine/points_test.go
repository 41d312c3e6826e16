package engine

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// pointShapes each give the coordinates of point number i of n.
var pointShapes = map[string]func(rng *rand.Rand, i, n int64) (x, y int64){
	"uniform": func(rng *rand.Rand, _, _ int64) (int64, int64) {
		return int64(int32(rng.Uint32())), int64(rng.Uint32())
	},
	"rank space":    func(rng *rand.Rand, i, n int64) (int64, int64) { return i + 1, rng.Int64N(n) },
	"diagonal":      func(_ *rand.Rand, i, _ int64) (int64, int64) { return 3 * i, i },
	"anti-diagonal": func(_ *rand.Rand, i, _ int64) (int64, int64) { return i, -i },
	"clustered": func(rng *rand.Rand, _, _ int64) (int64, int64) {
		cluster := rng.Int64N(7)
		return cluster<<26 + int64(rng.NormFloat64()*999), cluster*5%7<<26 + int64(rng.NormFloat64()*999)
	},
	"comb": func(rng *rand.Rand, i, n int64) (int64, int64) {
		if i%97 == 0 {
			return 2 * i, rng.Int64N(n)
		}
		return 2 * i, n + rng.Int64N(n)
	},
	"ties":      func(rng *rand.Rand, _, _ int64) (int64, int64) { return rng.Int64N(5) - 2, rng.Int64N(4) },
	"one place": func(*rand.Rand, int64, int64) (int64, int64) { return 7, 7 },
	"extremes": func(rng *rand.Rand, _, _ int64) (int64, int64) {
		pick := func() int64 {
			return []int64{math.MinInt64, math.MinInt64 + 1, -1, 0, math.MaxInt64 - 1, math.MaxInt64, int64(rng.Uint64())}[min(rng.IntN(12), 6)]
		}
		return pick(), pick()
	},
}

func newPoints(shape string, n int, rng *rand.Rand) []Point {
	points := make([]Point, n)
	for i := range points {
		points[i].X, points[i].Y = pointShapes[shape](rng, int64(i), int64(n))
		points[i].ID = rng.Uint64()
		if shape != "extremes" {
			points[i].ID >>= 32
		}
	}
	rng.Shuffle(n, func(i, j int) { points[i], points[j] = points[j], points[i] })
	return points
}

func writePoints(t testing.TB, path string, points []Point, options BuildOptions) error {
	b, err := NewPointBuilder(path, options)
	if err != nil {
		return err
	}
	for _, p := range points {
		if err := b.Add(p); err != nil {
			return err
		}
	}
	return b.Finish(t.Context())
}

func buildPoints(t testing.TB, points []Point, options BuildOptions) string {
	path := tempPath(t)
	check(writePoints(t, path, points, options))
	return verified(t, path)
}

func comparePoints(a, b Point) int {
	if a.ID != b.ID {
		return cmp.Compare(a.ID, b.ID)
	}
	return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
}

func pointsWithin(points []Point, x1, x2, y int64, above bool) (within []Point) {
	for _, p := range points {
		if x1 <= p.X && p.X <= x2 && (p.Y == y || p.Y > y == above) {
			within = append(within, p)
		}
	}
	slices.SortFunc(within, comparePoints)
	return within
}

// expectPoints checks a query's answer and its bound, and returns the answer's size.
func expectPoints(t testing.TB, ix *Index, points []Point, x1, x2, y int64) (int, Stats) {
	t.Helper()
	want := pointsWithin(points, x1, x2, y, ix.meta.above)
	scan := ix.Points(t.Context(), x1, x2, y)
	got := slices.SortedFunc(scan.All(), comparePoints)
	if stats := scan.Stats(); scan.Err() != nil || !slices.Equal(got, want) || stats.Blocks > stats.BoundBlocks {
		t.Fatalf("[%d, %d] to %d: %d points, want %d: %v, %+v", x1, x2, y, len(got), len(want), scan.Err(), stats)
	}
	return len(got), scan.Stats()
}

// pointQueries calls ask with queries of every width and height, whose sides are at or beside points.
func pointQueries(points []Point, rng *rand.Rand, count int, ask func(x1, x2, y int64)) {
	xs, ys := []int64{math.MinInt64, math.MaxInt64}, []int64{math.MinInt64, math.MaxInt64}
	for _, p := range points {
		xs = append(xs, p.X)
		ys = append(ys, p.Y)
	}
	slices.Sort(xs)
	slices.Sort(ys)
	scaled := func() int { return rng.IntN(len(xs)) >> rng.IntN(1+rng.IntN(14)) }
	nudge := func() int64 { return []int64{0, 0, 0, -1, 1}[rng.IntN(5)] }
	ask(math.MinInt64, math.MaxInt64, math.MaxInt64)
	ask(math.MinInt64, math.MaxInt64, math.MinInt64)
	for range count {
		width := scaled()
		first := rng.IntN(len(xs) - width)
		ask(xs[first]+nudge(), xs[first+width]+nudge(), ys[[]int{scaled(), len(ys) - 1 - scaled()}[rng.IntN(2)]]+nudge())
	}
}

func TestPointsEqualBruteForce(t *testing.T) {
	for shape := range pointShapes {
		t.Run(shape, func(t *testing.T) {
			t.Parallel()
			for seed, size := range []struct {
				points int
				BuildOptions
			}{
				{0, BuildOptions{}}, {1, BuildOptions{}}, {2, BuildOptions{BlockSize: 1 << 20}},
				{2, BuildOptions{BlockPoints: 1, FanOut: 8, Above: true}},
				{700, BuildOptions{BlockSize: 512, BlockPoints: 1, FanOut: 2}},
				{900, BuildOptions{BlockSize: 512, BlockPoints: 2, FanOut: 3, Above: true}},
				{3000, BuildOptions{BlockSize: 512, BlockPoints: 3, FanOut: 4}},
				{5000, BuildOptions{BlockSize: 512, BlockPoints: 2, FanOut: 128}},
				{8000, BuildOptions{BlockSize: 512, Above: true}},
				{30_000, BuildOptions{Memory: MinBuildMemory}},
			} {
				t.Logf("%+v", size)
				rng := rand.New(rand.NewPCG(uint64(seed), 2))
				points := newPoints(shape, size.points, rng)
				path := buildPoints(t, points, size.BuildOptions)
				for _, mode := range openModes {
					ix := openIndex(t, path, mode)
					pointQueries(points, rng, 15, func(x1, x2, y int64) { expectPoints(t, ix, points, x1, x2, y) })
				}
			}
		})
	}
}

// Asking every query of small trees meets each corner of the algorithm: a tree of one leaf, both ends
// in one leaf, in siblings and in cousins, a hanging subtree whose upper nodes reach past its leaves,
// an x1 without a predecessor, a list that is empty at y, and a split of a block's successor.
func TestEveryQueryOfSmallTrees(t *testing.T) {
	heights := map[int]bool{}
	for _, n := range []int64{3, 5, 9, 17, 26} {
		for _, shape := range []string{"rank space", "anti-diagonal", "diagonal"} {
			points := newPoints(shape, int(n), rand.New(rand.NewPCG(uint64(n), 3)))
			ix := openIndex(t, buildPoints(t, points, BuildOptions{BlockPoints: 1, FanOut: 2}), Options{Memory: 1 << 20})
			heights[ix.Info().Trees[0].Levels] = true
			for _, left := range points {
				for _, right := range points {
					for _, top := range points {
						expectPoints(t, ix, points, left.X, right.X, top.Y)
					}
				}
			}
		}
	}
	if got := slices.Sorted(maps.Keys(heights)); !slices.Equal(got, []int{1, 2, 3, 4}) {
		t.Errorf("the trees had %v levels", got)
	}
}

func TestOrdinaryBlocksMeetTheStatedFigures(t *testing.T) {
	for _, shape := range []string{"uniform", "rank space", "clustered", "comb", "anti-diagonal"} {
		t.Run(shape, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(4, 4))
			points := newPoints(shape, 500_000, rng)
			ix := openIndex(t, buildPoints(t, points, BuildOptions{}), Options{})
			if info := ix.Info(); info.Bytes > 30*info.Points || info.Bounds[0].Fixed != 31 || info.Bounds[0].PerBlock != 4 {
				t.Errorf("%+v", info)
			}
			pointQueries(points, rng, 300, func(x1, x2, y int64) {
				scan, k := ix.Points(t.Context(), x1, x2, y), int64(0)
				for range scan.All() {
					k++
				}
				if stats := scan.Stats(); scan.Err() != nil || stats.Blocks > min(24+4*k/341, stats.BoundBlocks) {
					t.Errorf("[%d, %d] to %d: %d points took %+v, %v", x1, x2, y, k, stats, scan.Err())
				}
			})
		})
	}
}

// The costliest large answers are those that just reach into every leaf, or into every child of one.
func TestWideAnswersStayCheapAtEveryHeight(t *testing.T) {
	const n = 400_000
	ix := openIndex(t, buildPoints(t, newPoints("uniform", n, rand.New(rand.NewPCG(8, 8))), BuildOptions{}), Options{})
	for y := int64(1 << 32 * 3000 / n); y < 1<<32; y += y / 16 {
		scan, k := ix.Points(t.Context(), math.MinInt64, math.MaxInt64, y), 0.0
		for range scan.All() {
			k++
		}
		if blocks := scan.Stats().Blocks; scan.Err() != nil || float64(blocks) > 2.2*k/341 {
			t.Errorf("%v points took %d blocks, %v", k, blocks, scan.Err())
		}
	}
}

// A node larger than a block would raise the bound's constants.
func TestTheBoundIsTheSameAtEverySize(t *testing.T) {
	for _, blockSize := range []int{512, 1024, 2048, 4096} {
		for _, n := range []int{10, 100_000} {
			points := newPoints("extremes", n, rand.New(rand.NewPCG(5, 5)))
			for i := range points {
				points[i].X = int64(points[i].ID * 0x9e3779b97f4a7c15)
				points[i].Y = int64(points[i].ID)
			}
			info := openIndex(t, buildPoints(t, points, BuildOptions{BlockSize: blockSize}), Options{}).Info()
			if bound := info.Bounds[0]; bound.PerBlock > 6 || blockSize == 4096 && (bound.Fixed != 31 || bound.PerBlock != 4) {
				t.Errorf("%d points in blocks of %d: %+v", n, blockSize, bound)
			}
		}
	}
}

func TestEachWayInIsReallyRead(t *testing.T) {
	for _, test := range []struct {
		shape          string
		fanOut         int
		wanted, absent string
	}{
		{"rank space", 3, "leaf-array", "leaf-splits"},
		{"uniform", 3, "leaf-splits", "leaf-array"},
		{"uniform", 4, "start-table", ""},
		{"uniform", 5, "base-nodes", "start-table"},
		{"uniform", 5, "top-nodes", ""},
		{"uniform", 5, "routes", ""},
	} {
		points := newPoints(test.shape, 2000, rand.New(rand.NewPCG(6, 6)))
		ix := openIndex(t, buildPoints(t, points, BuildOptions{BlockSize: 512, BlockPoints: 2, FanOut: test.fanOut}), Options{Resident: 1})
		read := map[string]bool{}
		ctx := WithTrace(t.Context(), func(b BlockRead) { read[b.Section] = true })
		if all := slices.Collect(ix.Points(ctx, math.MinInt64, math.MaxInt64, math.MaxInt64).All()); len(all) != len(points) ||
			!read[test.wanted] || read[test.absent] {
			t.Errorf("%+v: %d points from %v", test, len(all), read)
		}
	}
}

func TestLeavingTheLoopStopsTheReads(t *testing.T) {
	points := newPoints("uniform", 400_000, rand.New(rand.NewPCG(7, 7)))
	ix := openIndex(t, buildPoints(t, points, BuildOptions{}), Options{})
	scan := ix.Points(t.Context(), math.MinInt64, math.MaxInt64, math.MaxInt64)
	for range scan.All() {
		break
	}
	early := scan.Stats()
	allocations := testing.AllocsPerRun(2, func() {
		for range scan.All() {
		}
	})
	if whole := scan.Stats(); scan.Err() != nil || early.Blocks > min(300, early.BoundBlocks) || whole.Blocks < 1000 || allocations > 1000 {
		t.Errorf("early %+v, whole %+v in %v allocations, %v", early, whole, allocations, scan.Err())
	}
}

func TestOptionsForAnotherKindAreRefused(t *testing.T) {
	for _, options := range []BuildOptions{{Range: true}, {Top: 1}, {PaperLayout: true}, {IntKeys: true}, {FanOut: 1}, {FanOut: 129}, {BlockPoints: -1}} {
		if _, err := NewPointBuilder(tempPath(t), options); !errors.Is(err, ErrInvalid) {
			t.Errorf("points with %+v: %v", options, err)
		}
	}
	for _, options := range []BuildOptions{{Above: true}, {Top: -1}, {IntKeys: true}, {FanOut: 4}, {Memory: 1}, {BlockSize: 1000}} {
		if _, err := NewTextBuilder(tempPath(t), options); !errors.Is(err, ErrInvalid) {
			t.Errorf("text with %+v: %v", options, err)
		}
	}
	_, _, ofPoints := openIndex(t, buildPoints(t, nil, BuildOptions{}), Options{}).Prefix(t.Context(), nil)
	scan := openIndex(t, buildText(t, BuildOptions{}), Options{}).Points(t.Context(), 0, 0, 0)
	if found := slices.Collect(scan.All()); len(found) > 0 || !errors.Is(scan.Err(), ErrNotBuilt) || !errors.Is(ofPoints, ErrNotBuilt) {
		t.Error(fmt.Sprint(found, scan.Err(), ofPoints))
	}
}
