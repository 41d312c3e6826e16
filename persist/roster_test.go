package persist

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

func buildRoster(t *testing.T, change func(w *RosterWriter)) (*pager.File, *Roster) {
	t.Helper()
	file := pagertest.Build(t, 512, 0, func(file *pager.Writer) error {
		w := NewRosterWriter(file, "roster", 1<<20)
		defer w.Close()
		change(w)
		return w.Finish(t.Context())
	})
	roster, err := OpenRoster(file, pagertest.Reader(t, file), "roster")
	pagertest.Check(t, err)
	return file, roster
}

// changeAtRandom returns the list after each version. Churn at a few places gives the pages before
// them many successors.
func changeAtRandom(w *RosterWriter, rng *rand.Rand) (versions [][]listing) {
	var members []*Member
	for block := uint32(0); w.Version < 1500; w.Version++ {
		for range 1 + rng.IntN(4) {
			at := []int{rng.IntN(len(members) + 1), len(members) / 2, len(members) * 9 / 10}[rng.IntN(3)]
			growing := w.Version/500 != 1
			switch {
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
		rng := rand.New(rand.NewPCG(seed, 0))
		var versions [][]listing
		file, roster := buildRoster(t, func(w *RosterWriter) { versions = changeAtRandom(w, rng) })
		r := pagertest.Reader(t, file)
		for version, list := range versions {
			least := uint32(rng.IntN(version+1) * rng.IntN(2))
			var got, want []uint32
			for _, l := range list {
				if l.stamp >= least {
					want = append(want, l.block)
				}
			}
			before := r.Blocks
			pagertest.Check(t, roster.Walk(r, new(RosterWalk), uint32(version), least, func(blocks []uint32) error {
				got = append(got, blocks...)
				return r.Fetch()
			}))
			bound := roster.Bound(pager.Bound{Fixed: 3, PerBlock: 1, B: 1}).Blocks(int64(max(len(want)-3, 0)))
			if read := r.Blocks - before + int64(len(want)); !slices.Equal(got, want) || read > bound {
				t.Fatalf("seed %d, version %d: %d reads of %d for %v, want %v", seed, version, read, bound, got, want)
			}
		}
		audit := func(a *pager.Audit) {
			for version := range uint32(len(versions)) {
				roster.AuditVersion(a, version, func(uint32) {})
			}
		}
		// Verify would also want every record claimed, which AuditVersion does not do.
		_, err := file.Decode(t.Context(), 0, audit)
		pagertest.Check(t, err)
	}
}

func exampleRoster(w *RosterWriter) {
	first := w.Add(nil, 7, 3)
	w.Version++
	w.Add(nil, 8, 4)
	w.Version++
	w.Drop(first)
}

func TestBytesOfTheExampleRoster(t *testing.T) {
	file, roster := buildRoster(t, exampleRoster)
	pagertest.WantBytes(t, "the page", pagertest.SectionBytes(t, file, roster.pages)[:38], "02 08 00 00 00 04 00 00 00 01 00 00 00 ff ff ff ff "+
		"07 00 00 00 03 00 00 00 00 00 00 00 02 00 00 00 01 00 00 00 00")
	records, err := file.Decode(t.Context(), roster.pages.FirstBlock, func(a *pager.Audit) { roster.Audit(a, nil) })
	pagertest.Check(t, err)
	if len(records) != 1 || records[0].Size != 38 || len(records[0].Rows) != 2 || records[0].Rows[0][3].Text != "never" {
		t.Errorf("the page is described as %+v", records)
	}
}

func TestLifetimesGoByNumberAndFirstBornByBirth(t *testing.T) {
	file, roster := buildRoster(t, func(w *RosterWriter) {
		first := w.Add(nil, 1, 3)
		w.Version++
		w.Add(nil, 0, 4)
		w.Version++
		w.Drop(first)
	})
	older := outline.Tile{Number: 1, Right: 4, Born: 0, Dead: 2}
	newer := outline.Tile{Number: 0, Right: 5, Born: 1, Dead: stillListed}
	r := pagertest.Reader(t, file)
	if tiles, err := roster.Lifetimes(r, 2); err != nil || !slices.Equal(tiles, []outline.Tile{newer, older}) {
		t.Errorf("by number: %+v, %v", tiles, err)
	}
	if tiles, err := roster.FirstBorn(r, 2); err != nil || !slices.Equal(tiles, []outline.Tile{older, newer}) {
		t.Errorf("by birth: %+v, %v", tiles, err)
	}
}

func TestCheckComparesListingsWithStamps(t *testing.T) {
	file, roster := buildRoster(t, func(w *RosterWriter) {
		w.Add(nil, 0, 3)
		w.Add(nil, 1, 4)
	})
	verify := func(stamps ...uint32) error {
		return file.Verify(t.Context(), func(a *pager.Audit) { roster.Audit(a, stamps) })
	}
	pagertest.Check(t, verify(3, 4))
	pagertest.WantBroken(t, verify(3, 5), "a listing does not match its block")
	pagertest.WantBroken(t, verify(3), "a listing does not match its block")
	pagertest.WantBroken(t, verify(3, 4, 5), "a block is never listed")
}
