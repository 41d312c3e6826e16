// Package keyedtest has seeded data, brute-force answers and assertions for the tests of the structures.
package keyedtest

import (
	"bytes"
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
)

// Lists is keys in rising order with their colors. Its methods answer by brute force.
type Lists []keyed.List

// Of sorts keys with their colors, which may repeat.
func Of(colors map[string][]uint32) (lists Lists) {
	var encoder colorlist.Encoder
	for rank, key := range slices.Sorted(maps.Keys(colors)) {
		distinct := slices.Compact(slices.Sorted(slices.Values(colors[key])))
		lists = append(lists, keyed.List{Rank: int64(rank), Key: []byte(key), Colors: distinct, Encoded: encoder.Append(nil, distinct)})
	}
	return lists
}

// Example is the keys that the comments on the formats use. Its colors are below 5.
func Example() Lists { return Of(map[string][]uint32{"car": {1}, "cart": {1, 4}, "cat": {2}}) }

// Random draws a key so many times. Keys share prefixes and have the bytes 00 and FF; a few are longer
// than a small block, and a few have long lists.
func Random(seed uint64, draws int, colorLimit int64) Lists {
	random := rand.New(rand.NewPCG(seed, 0))
	colors := map[string][]uint32{}
	for range draws {
		var key []byte
		for range random.IntN(9) {
			key = append(key, "\x00ab\xff"[random.IntN(4)])
		}
		if random.IntN(500) == 0 {
			key = append(key, bytes.Repeat([]byte("c"), 600)...)
		}
		count := 1 + random.IntN(4)
		if random.IntN(200) == 0 {
			count = 800
		}
		for range count {
			colors[string(key)] = append(colors[string(key)], uint32(random.Int64N(colorLimit)))
		}
	}
	return Of(colors)
}

// Shape is a kind of data, and how much of its file may be pinned.
type Shape struct {
	Name       string
	Lists      Lists
	ColorLimit int64
	Resident   int64
}

// EachShape runs a test on data from empty to many blocks, whose colors repeat much or hardly at all.
func EachShape(t *testing.T, test func(t *testing.T, s Shape)) {
	for _, s := range []Shape{
		{"no keys", nil, 0, 0},
		{"three keys", Example(), 5, 1 << 20},
		{"few colors", Random(1, 4000, 40), 40, 1 << 20},
		{"many colors", Random(2, 2500, 3000), 3000, 0},
		{"sparse colors", Random(3, 800, 1<<24), 1 << 24, 1 << 20},
	} {
		t.Run(s.Name, func(t *testing.T) { test(t, s) })
	}
}

// Writer is any structure's writer.
type Writer interface {
	Add(k keyed.List) error
	Finish(ctx context.Context) error
	Close()
}

// Feed gives a writer all keys, then finishes and closes it.
func (l Lists) Feed(ctx context.Context, w Writer) error {
	defer w.Close()
	for _, k := range l {
		if err := w.Add(k); err != nil {
			return err
		}
	}
	return w.Finish(ctx)
}

// Probes draws texts to ask for: the empty one, keys, their prefixes, and near misses.
func (l Lists) Probes(count int) [][]byte {
	random := rand.New(rand.NewPCG(4, 0))
	probes := [][]byte{nil, {0}, {0xff}, []byte("z")}
	for len(l) > 0 && len(probes) < count {
		key := l[random.IntN(len(l))].Key
		prefix := key[:random.IntN(len(key)+1)]
		miss := append(bytes.Clone(prefix), byte(random.IntN(256)))
		probes = append(probes, key, prefix, miss)
	}
	return probes
}

// Intervals draws ranks of one or more keys, from a single key to all.
func (l Lists) Intervals(count int) (intervals []keyed.Interval) {
	if len(l) == 0 {
		return nil
	}
	random := rand.New(rand.NewPCG(5, 0))
	keys := int64(len(l))
	for range count {
		first := random.Int64N(keys)
		length := 1 + random.Int64N(keys-first)>>random.IntN(10)
		intervals = append(intervals, keyed.Interval{First: first, End: first + length})
	}
	return append(intervals, keyed.Interval{End: keys})
}

// Between gives the ranks of the keys from low to high, both included.
func (l Lists) Between(low, high []byte) keyed.Interval {
	return l.from(low, func(key []byte) bool { return bytes.Compare(key, high) <= 0 })
}

// Prefix gives the ranks of the keys that start with prefix.
func (l Lists) Prefix(prefix []byte) keyed.Interval {
	return l.from(prefix, func(key []byte) bool { return bytes.HasPrefix(key, prefix) })
}

func (l Lists) from(low []byte, within func(key []byte) bool) (ranks keyed.Interval) {
	for _, k := range l {
		if bytes.Compare(k.Key, low) < 0 {
			ranks.First++
			ranks.End++
		} else if within(k.Key) {
			ranks.End++
		}
	}
	return ranks
}

// Common is what the keys of some ranks all start with.
func (l Lists) Common(ranks keyed.Interval) []byte {
	if ranks.First == ranks.End {
		return nil
	}
	first, last := l[ranks.First].Key, l[ranks.End-1].Key
	return first[:wire.SharedLen(first, last)]
}

// Colors is the distinct colors of some ranks, in rising order.
func (l Lists) Colors(ranks keyed.Interval) (colors []uint32) {
	for _, k := range l[ranks.First:ranks.End] {
		colors = append(colors, k.Colors...)
	}
	slices.Sort(colors)
	return slices.Compact(colors)
}

// Totals counts everything.
func (l Lists) Totals() keyed.Totals {
	totals := keyed.Totals{Keys: int64(len(l)), Colors: int64(len(l.Colors(l.Prefix(nil))))}
	for _, k := range l {
		totals.Pairs += int64(len(k.Colors))
		totals.ListBytes += int64(len(k.Encoded))
	}
	return totals
}
