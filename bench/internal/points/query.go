package points

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/engine"
)

// Query asks for the points with X1 ≤ x ≤ X2 and y ≤ Y.
type Query struct{ X1, X2, Y int64 }

// fingerprint is plain arithmetic, so that SQL can do it too.
func fingerprint(p engine.Point) uint64 { return uint64(p.X*1000003+p.Y*1009) + p.ID }

const fingerprintSQL = "x * 1000003 + y * 1009 + id"

// Ask runs the query on tinct.
func (q Query) Ask(ctx context.Context, index *engine.Index) (measure.Digest, engine.Stats, error) {
	var digest measure.Digest
	scan := index.Points(ctx, q.X1, q.X2, q.Y)
	for p := range scan.All() {
		digest.Add(fingerprint(p))
	}
	return digest, scan.Stats(), scan.Err()
}

const smallAnswer, largeAnswer = 100, 100_000

// share is the part of the plane that holds k points, or a quarter of them in a small input.
func (in Input) share(k float64) float64 { return min(k/float64(in.Count), 0.25) }

// place puts a query at a random x. Its width and area are shares of the plane's.
func (in Input) place(random *rand.Rand, width, area float64) Query {
	lowest, span := in.extent()
	length := func(share float64) int64 { return min(max(int64(math.Round(share*float64(span))), 1), span) }
	x1 := lowest + random.Int64N(span-length(width)+1)
	return Query{x1, x1 + length(width) - 1, lowest + length(area/width) - 1}
}

// Random is a query whose k and width are even on a logarithmic scale.
func (in Input) Random(random *rand.Rand) Query {
	area := in.share(math.Pow(largeAnswer, random.Float64()))
	return in.place(random, math.Pow(area, random.Float64()), area)
}

// draw makes perShape queries of each shape and sweep random ones, mixed so that drift favours none.
func (in Input) draw(perShape, sweep int) ([]Query, measure.Groups) {
	random := rand.New(rand.NewPCG(in.Seed, 0))
	groups := measure.Groups{Names: []string{"narrow and tall", "square", "wide and flat", "large"}}
	for i := range perShape * len(groups.Names) {
		groups.Of = append(groups.Of, i/perShape)
	}
	if sweep > 0 {
		groups.Of = append(groups.Of, slices.Repeat([]int{len(groups.Names)}, sweep)...)
		groups.Names = append(groups.Names, "random k and shape")
	}
	random.Shuffle(len(groups.Of), func(i, j int) { groups.Of[i], groups.Of[j] = groups.Of[j], groups.Of[i] })
	small := in.share(smallAnswer)
	shapes := []struct{ width, area float64 }{{small, small}, {math.Sqrt(small), small}, {0.5, small}, {0.5, in.share(largeAnswer)}}
	queries := make([]Query, len(groups.Of))
	for i, group := range groups.Of {
		if group < len(shapes) {
			queries[i] = in.place(random, shapes[group].width, shapes[group].area)
		} else {
			queries[i] = in.Random(random)
		}
	}
	return queries, groups
}

// Scan answers the queries in one pass over the points, without an index of them.
func (in Input) Scan(ctx context.Context, queries []Query) ([]measure.Digest, error) {
	// Each strip of x lists the queries that touch it, tallest first, so that a point meets few.
	const stripCount = 1024
	lowest, span := in.extent()
	strip := func(x int64) int64 { return (x - lowest) * stripCount / span }
	strips := make([][]int, stripCount)
	for i, q := range queries {
		for s := strip(q.X1); s <= strip(q.X2); s++ {
			strips[s] = append(strips[s], i)
		}
	}
	for _, touching := range strips {
		slices.SortFunc(touching, func(a, b int) int { return cmp.Compare(queries[b].Y, queries[a].Y) })
	}
	digests := make([]measure.Digest, len(queries))
	err := in.each(ctx, func(p engine.Point) error {
		for _, i := range strips[strip(p.X)] {
			if q := queries[i]; p.Y > q.Y {
				break
			} else if q.X1 <= p.X && p.X <= q.X2 {
				digests[i].Add(fingerprint(p))
			}
		}
		return nil
	})
	return digests, err
}
