package engine_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/engine"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// tempPath returns a path for an index, and a function that removes it.
func tempPath() (path string, remove func()) {
	dir, err := os.MkdirTemp("", "tinct-example")
	check(err)
	return filepath.Join(dir, "example.tinct"), func() { check(os.RemoveAll(dir)) }
}

func Example() {
	ctx := context.Background()
	path, remove := tempPath()
	defer remove()

	b, err := engine.NewPairBuilder(path, engine.BuildOptions{Memory: 256 << 20})
	check(err)
	check(b.Add([]byte("database"), 7))
	check(b.Add([]byte("databases"), 7))
	check(b.Add([]byte("databank"), 3))
	check(b.Add([]byte("date"), 9))
	check(b.Finish(ctx))

	ix, err := engine.Open(path, engine.Options{Memory: 64 << 20})
	check(err)
	colors, stats, err := ix.Prefix(ctx, []byte("datab"))
	check(err)
	fmt.Println(colors, "in", stats.Reads, "read")
	check(ix.Close())
	// Output: {3,7} in 1 read
}

func ExampleTextBuilder() {
	ctx := context.Background()
	path, remove := tempPath()
	defer remove()

	b, err := engine.NewTextBuilder(path, engine.BuildOptions{})
	check(err)
	check(b.Add("menu.txt", strings.NewReader("Café au lait")))
	check(b.Add("map.txt", strings.NewReader("The cafeteria is closed")))
	check(b.Add("note.txt", strings.NewReader("Buy coffee")))
	check(b.Finish(ctx))

	ix, err := engine.Open(path, engine.Options{})
	check(err)
	documents, _, err := ix.Search(ctx, "CAFE*")
	check(err)
	names := ix.Names(ctx, roaring.Values(documents))
	for name := range names.All() {
		fmt.Printf("%d %s\n", name.Color, name.Text)
	}
	check(names.Err())
	check(ix.Close())
	// Output:
	// 0 menu.txt
	// 1 map.txt
}

// An interval [start, end] overlaps [from, to] if start ≤ to and end ≥ from.
func ExampleIndex_Points() {
	ctx := context.Background()
	path, remove := tempPath()
	defer remove()

	b, err := engine.NewPointBuilder(path, engine.BuildOptions{Above: true})
	check(err)
	check(b.Add(engine.Point{X: 900, Y: 1030, ID: 1}))
	check(b.Add(engine.Point{X: 1000, Y: 1200, ID: 2}))
	check(b.Add(engine.Point{X: 1400, Y: 1500, ID: 3}))
	check(b.Finish(ctx))

	ix, err := engine.Open(path, engine.Options{})
	check(err)
	const from, to = 1100, 1300
	bookings := ix.Points(ctx, math.MinInt64, to, from)
	for p := range bookings.All() {
		fmt.Println("booking", p.ID, "from", p.X, "to", p.Y)
	}
	check(bookings.Err())
	check(ix.Close())
	// Output: booking 2 from 1000 to 1200
}
