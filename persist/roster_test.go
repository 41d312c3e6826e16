package persist

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/pager"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// changeAtRandom returns the list after each version. Churn at a few places gives the pages before
// them many successors.
func changeAtRandom(w *RosterWriter, rng *rand.Rand) (versions [][]listing) {
	var members []*Member
	for block := uint32(0); w.Version < 1500; w.Version++ {
		for range 1 + rng.IntN(4) {
			at := []int{rng.IntN(len(members) + 1), len(members) / 2, len(members) * 9 / 10}[rng.IntN(3)]
			switch growing := w.Version/500 != 1; {
			case at == len(members) || growing && rng.IntN(3) == 0:
				members = slices.Insert(members, 0, w.Add(nil, block, w.Version))
			case rng.IntN(3) > 0 && growing:
				old := members[at]
				members[at] = w.Add(old, block, old.stamp)
				w.Drop(old)
			default:
				w.Drop(members[at])
				members = slices.Delete(members, at, at+1)
			}
			block++
		}
		var list []listing
		for _, m := range members {
			list = append(list, m.listing)
		}
		versions = append(versions, list)
	}
	return versions
}

func TestRosterGivesEveryVersionWithinItsBound(t *testing.T) {
	for seed := range uint64(4) {
		rng, path := rand.New(rand.NewPCG(seed, 0)), filepath.Join(t.TempDir(), "roster")
		space, err := scratch.New(scratch.OS{}, path, "")
		check(t, err)
		writer := pager.NewWriter(space, 512)
		w := NewRosterWriter(writer, "roster", 1<<20)
		versions := changeAtRandom(w, rng)
		check(t, w.Finish(t.Context()))
		check(t, writer.Publish(t.Context(), func(int64, int64) {}))
		space.Close()
		file, err := pager.Open(path, pager.Options{Buffered: true})
		check(t, err)
		r := file.Begin(t.Context())
		roster, err := OpenRoster(file, r, "roster")
		check(t, err)
		for version, list := range versions {
			least := uint32(rng.IntN(version+1) * rng.IntN(2))
			var got, want []uint32
			for _, l := range list {
				if l.stamp >= least {
					want = append(want, l.block)
				}
			}
			before := r.Blocks
			check(t, roster.Walk(r, new(RosterWalk), uint32(version), least, func(blocks []uint32) error {
				got = append(got, blocks...)
				return r.Fetch()
			}))
			bound := roster.Bound(pager.Bound{Fixed: 3, PerBlock: 1, B: 1}).Blocks(int64(max(len(want)-3, 0)))
			if read := r.Blocks - before + int64(len(want)); !slices.Equal(got, want) || read > bound {
				t.Fatalf("seed %d, version %d: %d reads of %d for %v, want %v", seed, version, read, bound, got, want)
			}
		}
		check(t, file.Close())
	}
}
