package fusion

import (
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/tinct/tinct/internal/wire"
)

func TestFloorEqualsBinarySearch(t *testing.T) {
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		// Keys that differ in a few scattered bits are the ones whose sketches mislead.
		mask, base := rng.Uint64()>>rng.IntN(64), rng.Uint64()
		for range rng.IntN(3) {
			mask &= rng.Uint64()
		}
		keys := make([]uint64, rng.IntN(1<<rng.IntN(11)))
		for i := range keys {
			keys[i] = base ^ rng.Uint64()&mask
		}
		slices.Sort(keys)
		d := wire.NewDecoder(AppendRanks(nil, len(keys), func(i int) uint64 { return keys[i] }))
		m := Next(&d)
		if d.Failed() || d.Left() > 0 {
			t.Fatalf("seed %d: the map does not parse", seed)
		}
		for _, key := range append(keys[:len(keys):len(keys)], 0, base, ^uint64(0)) {
			for _, target := range []uint64{key, key - 1, key + 1, key ^ 1<<rng.IntN(64), key ^ rng.Uint64()>>rng.IntN(64)} {
				atMost := sort.Search(len(keys), func(i int) bool { return keys[i] > target })
				below, _ := slices.BinarySearch(keys, target)
				if m.Floor(target) != uint64(atMost) || m.Lower(target) != uint64(below) {
					t.Fatalf("seed %d: %#x has ranks %d and %d, want %d and %d", seed, target, m.Floor(target), m.Lower(target), atMost, below)
				}
			}
		}
	}
}

func TestTwoKeysAreStoredBare(t *testing.T) {
	if two, three := Append(nil, []Entry{{1, 1}, {2, 2}}), Append(nil, []Entry{{1, 1}, {2, 2}, {3, 3}}); len(two) != 6 || len(three) != 15 {
		t.Errorf("%d and %d bytes", len(two), len(three))
	}
}

func FuzzMap(f *testing.F) {
	f.Add(AppendRanks(nil, 100, func(i int) uint64 { return uint64(i * i) }), uint64(77))
	f.Fuzz(func(t *testing.T, data []byte, target uint64) {
		d := wire.NewDecoder(data)
		m := Next(&d)
		if value := m.Floor(target); value != 0 && !slices.ContainsFunc(m.Entries(), func(e Entry) bool { return e.Value == value }) {
			t.Errorf("%d is no entry's value", value)
		}
	})
}
