package recency

import (
	"slices"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/rangetops"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/reuse"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// Up to so many fresh blocks are read as they are, which the roster and its blocks would cost anyway.
const mostDirectBlocks = 5

// workspace holds one query's buffers, so that the next query can use them again.
type workspace struct {
	probes [2]fusion.Probe
	roster persist.RosterWalk
	slots  rangetops.Slots
	blocks []uint32
	data   []byte
}

var workspaces reuse.Pool[workspace]

func (w *workspace) release() { workspaces.Put(w, cap(w.data)) }

// Range is the ranks of one or more keys, with their fresh blocks.
type Range struct{ ranks, fresh keyed.Interval }

// Locate reads nothing while the block map is in memory.
func (l *List) Locate(r *pager.Reader, ranks keyed.Interval) (Range, error) {
	if l.freshCount == 0 {
		return Range{ranks: ranks}, nil
	}
	w := workspaces.Get()
	defer w.release()
	fresh, err := l.fresh.Find(r, &w.probes, ranks)
	return Range{ranks, fresh}, err
}

// Add makes set the colors of a range. With onlyTop it may leave out all but the K largest. Whatever the
// caller has wanted of r is read in its first round.
func (l *List) Add(r *pager.Reader, located Range, onlyTop bool, set *colorlist.Set) error {
	w := workspaces.Get()
	defer w.release()
	w.blocks = w.blocks[:0]
	ranks, fresh := located.ranks, located.fresh
	if onlyTop && l.tops != nil {
		return l.addLargest(r, w, ranks, fresh, set)
	}
	if l.fresh != nil && fresh.End-fresh.First <= mostDirectBlocks {
		w.addBlocks(fresh)
		return l.read(r, w, w.blocks, ranks, set)
	}
	blocks, err := l.roster.Find(r, &w.roster, uint32(ranks.End-1), uint32(ranks.First))
	if err != nil {
		return err
	}
	slices.Sort(blocks) // so that neighbours share a round
	return l.read(r, w, blocks, ranks, set)
}

func (w *workspace) addBlocks(blocks keyed.Interval) {
	for block := blocks.First; block < blocks.End; block++ {
		w.blocks = append(w.blocks, uint32(block))
	}
}

// addLargest reads the fresh blocks at the two ends, which may have other ranks too, and the slots of those between.
func (l *List) addLargest(r *pager.Reader, w *workspace, ranks, fresh keyed.Interval, set *colorlist.Set) error {
	covered := l.tops.Want(r, &w.slots, keyed.Interval{First: min(fresh.First+1, fresh.End), End: fresh.End - 1})
	w.addBlocks(keyed.Interval{First: fresh.First, End: covered.First})
	w.addBlocks(keyed.Interval{First: covered.End, End: fresh.End})
	if err := l.read(r, w, w.blocks, ranks, set); err != nil {
		return err
	}
	return l.tops.AddTo(set, &w.slots)
}

// read makes set the colors that some blocks have for some ranks.
func (l *List) read(r *pager.Reader, w *workspace, blocks []uint32, ranks keyed.Interval, set *colorlist.Set) error {
	payload := l.blocks.Payload()
	set.Expect(l.colorLimit, int64(len(blocks)*payload/4))
	perRound := max(int(r.Prices().RoundLimit())/(payload+4), 16)
	for ; len(blocks) > 0; blocks = blocks[min(perRound, len(blocks)):] {
		round := blocks[:min(perRound, len(blocks))]
		w.data = wire.Resize(w.data, len(round)*payload)
		for i, block := range round {
			r.Want(w.data[i*payload:][:payload], l.blocks, int64(block)*int64(payload), int64(payload), "recency block")
		}
		if err := r.Fetch(); err != nil {
			return err
		}
		for i, block := range round {
			d := wire.NewDecoder(w.data[i*payload:][:payload])
			added := set.AddEntries(d.Bytes(), ranks.First, ranks.End)
			if !added || d.Failed() {
				return l.blocks.Corrupt(int64(block)*int64(payload), malformedEntry)
			}
		}
	}
	return r.Fetch()
}
