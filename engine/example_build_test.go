package engine_test

import (
	"context"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/engine"
)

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

// Scores number the colors, so that the largest are the best.
func ExamplePairBuilder() {
	ctx := context.Background()
	path, remove := tempPath()
	defer remove()

	b, err := engine.NewPairBuilder(path, engine.BuildOptions{Top: 10})
	check(err)
	check(b.AddScored([]byte("fruit/apple"), []byte("Corner Shop"), 3.5))
	check(b.AddScored([]byte("fruit/pear"), []byte("Market"), 4.8))
	check(b.AddScored([]byte("fruit/plum"), []byte("Market"), 4.8))
	check(b.AddScored([]byte("bread/rye"), []byte("Bakery"), 5))
	check(b.Finish(ctx))

	ix, err := engine.Open(path, engine.Options{})
	check(err)
	best, _, err := ix.Top(ctx, []byte("fruit/"), 10)
	check(err)
	names := ix.Names(ctx, slices.Values(best))
	for name := range names.All() {
		fmt.Printf("%s\n", name.Text)
	}
	check(names.Err())
	check(ix.Close())
	// Output:
	// Market
	// Corner Shop
}

// Floats become coordinates by FloatCoord.
func ExamplePointBuilder() {
	ctx := context.Background()
	path, remove := tempPath()
	defer remove()

	// X is a hotel's distance in km, and Y its price.
	b, err := engine.NewPointBuilder(path, engine.BuildOptions{XType: engine.TypeFloat})
	check(err)
	check(b.Add(engine.Point{X: engine.FloatCoord(0.4), Y: 210, ID: 1}))
	check(b.Add(engine.Point{X: engine.FloatCoord(1.5), Y: 90, ID: 2}))
	check(b.Add(engine.Point{X: engine.FloatCoord(7.25), Y: 60, ID: 3}))
	check(b.Finish(ctx))

	ix, err := engine.Open(path, engine.Options{})
	check(err)
	hotels := ix.Points(ctx, engine.FloatCoord(0), engine.FloatCoord(2), 100)
	for p := range hotels.All() {
		fmt.Println("hotel", p.ID, "is", engine.CoordFloat(p.X), "km away and costs", p.Y)
	}
	check(hotels.Err())
	check(ix.Close())
	// Output: hotel 2 is 1.5 km away and costs 90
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

// Which users were seen in the morning?
func ExampleTimeKey() {
	ctx := context.Background()
	path, remove := tempPath()
	defer remove()
	at := func(hour int) []byte { return engine.TimeKey(time.Date(2026, time.March, 1, hour, 0, 0, 0, time.UTC)) }

	b, err := engine.NewPairBuilder(path, engine.BuildOptions{KeyType: engine.TypeTime, Range: true})
	check(err)
	check(b.Add(at(8), 17))
	check(b.Add(at(9), 42))
	check(b.Add(at(11), 17))
	check(b.Add(at(15), 99))
	check(b.Finish(ctx))

	ix, err := engine.Open(path, engine.Options{})
	check(err)
	users, _, err := ix.Range(ctx, at(6), at(12))
	check(err)
	fmt.Println(users)
	check(ix.Close())
	// Output: {17,42}
}

// A network is a range of addresses.
func ExampleIPKey() {
	ctx := context.Background()
	path, remove := tempPath()
	defer remove()
	key := func(address string) []byte { return engine.IPKey(netip.MustParseAddr(address)) }

	b, err := engine.NewPairBuilder(path, engine.BuildOptions{KeyType: engine.TypeIP, Range: true})
	check(err)
	check(b.Add(key("192.0.2.9"), 1))
	check(b.Add(key("192.0.2.100"), 2))
	check(b.Add(key("2001:db8::1"), 3))
	check(b.Finish(ctx))

	ix, err := engine.Open(path, engine.Options{})
	check(err)
	users, _, err := ix.Range(ctx, key("192.0.2.0"), key("192.0.2.255"))
	check(err)
	fmt.Println(users)
	check(ix.Close())
	// Output: {1,2}
}

// The documents of the second input are numbered after those of the first.
func ExampleMerge() {
	ctx := context.Background()
	monday, closeMonday := openText(engine.BuildOptions{}, "back up the database", "water the plants")
	defer closeMonday()
	tuesday, closeTuesday := openText(engine.BuildOptions{}, "visit the databank")
	defer closeTuesday()
	path, remove := tempPath()
	defer remove()

	check(engine.Merge(ctx, path, []*engine.Index{monday, tuesday}, engine.BuildOptions{}))

	week, err := engine.Open(path, engine.Options{})
	check(err)
	documents, _, err := week.Prefix(ctx, []byte("datab"))
	check(err)
	fmt.Println(documents)
	check(week.Close())
	// Output: {0,2}
}
