package recency

import (
	"context"
	"slices"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/colored/colormap"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/rangetops"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// Writer sweeps the keys in order. It fills a fresh block with their lists, puts it at the
// front, and then replays it: each pair kills its color's older one, and neighbours merge when their
// live pairs fit one block. A merge takes a block off the list, so the merged blocks number fewer than
// the fresh ones.
type Writer struct {
	store    blockStore
	starts   *fusion.TreeWriter // the block map of the fresh blocks
	tops     *rangetops.Writer  // nil without a K
	roster   *persist.RosterWriter
	room     blockRoom
	chain    persist.Chain[listBlock]
	owners   *colormap.Map[uint32] // the slot in the chain of each color's live pair
	distinct int64
	err      error

	fresh, merged blockBuilder
	continues     bool // the fresh block starts with the rest of a list
	encoder       colorlist.Encoder
	replayed, old colorlist.Set
	touched       []*link
	data, list    []byte
	entries       []entry
	liveEntries   []liveEntry
	colors        []uint32
}

type link = persist.Link[listBlock]

type listBlock struct {
	number         uint32
	depth          uint32 // zero for a fresh block, and for a merged one more than that of either part
	oldest, newest int64  // ranks
	member         *persist.Member
	touched        bool
}

type entry struct {
	rank int64
	list colorlist.List
}

// liveEntry is the live part of an entry, as a stretch of the writer's colors.
type liveEntry struct {
	rank       int64
	start, end int
}

type blockBuilder struct {
	entries        []byte
	oldest, newest int64
}

func (b *blockBuilder) add(rank int64, list []byte) {
	if len(b.entries) == 0 {
		b.oldest = rank
		b.newest = 0
	}
	b.entries = colorlist.AppendEntry(b.entries, rank-b.newest, list)
	b.newest = rank
}

// NewWriter adds the list's sections to a file, with those for the top largest colors of a range unless top
// is zero. The caller must Close it.
func NewWriter(file *pager.Writer, colorLimit int64, top, memory int) *Writer {
	w := &Writer{
		store:  blockStore{section: file.Section(blocksSection), waiting: file.Space().Spool(spoolMemory)},
		starts: fusion.NewTreeWriter(file, freshSection), roster: persist.NewRosterWriter(file, rosterSection, memory),
		room: newBlockRoom(file.Payload(), colorLimit), owners: colormap.New[uint32](colorLimit),
	}
	if top > 0 {
		w.tops = rangetops.NewWriter(file, top, colorLimit)
	}
	w.chain.Merge = w.merge
	w.chain.Fits = func(newer, older *link) bool {
		// The front block has pairs that are yet to be replayed.
		return w.room.fits(int64(newer.Live+older.Live), newer.Block.newest-older.Block.oldest) && newer != w.chain.Next(nil) && w.err == nil
	}
	return w
}

// Add takes the next key.
func (w *Writer) Add(k keyed.List) error {
	payload := w.store.section.Payload()
	for rest := k.Colors; len(rest) > 0 && w.err == nil; {
		room := payload - headSize - len(w.fresh.entries)
		count, list := len(rest), k.Encoded
		fitsWhole := count == len(k.Colors) && len(list) <= room
		if !fitsWhole && room < payload/16 {
			w.publishFresh()
			continue
		}
		if !fitsWhole {
			w.list, count = w.encoder.AppendPart(w.list[:0], rest, room, float64(len(k.Colors))/float64(len(k.Encoded)))
			list = w.list
		}
		if len(w.fresh.entries) == 0 {
			w.continues = len(rest) < len(k.Colors)
		}
		if w.tops != nil {
			w.tops.Add(rest[:count])
		}
		w.fresh.add(k.Rank, list)
		rest = rest[count:]
	}
	return w.err
}

// write stores a block and lists it before another, or for nil at the front.
func (w *Writer) write(b *blockBuilder, depth uint32, before *persist.Member) (block listBlock, data []byte) {
	data = wire.AppendBytes(nil, b.entries)
	block = listBlock{number: w.store.add(data, depth, b.oldest), depth: depth, oldest: b.oldest, newest: b.newest}
	block.member = w.roster.Add(before, block.number, uint32(b.newest))
	b.entries = b.entries[:0]
	return block, data
}

func (w *Writer) publishFresh() {
	w.roster.Version = uint32(w.fresh.oldest)
	block, data := w.write(&w.fresh, 0, nil)
	w.starts.Set(keyed.BlockStart(block.oldest, w.continues), uint64(block.number))
	if w.tops != nil {
		w.tops.EndBlock()
	}
	front := w.chain.Insert(nil, block, 0)
	if second := w.chain.Next(front); second != nil {
		w.chain.Settle(second)
	}
	eachEntry(data, func(rank int64, list colorlist.List) bool {
		if w.err != nil {
			return false // a merge that failed has left colors with owners that are gone
		}
		w.roster.Version = uint32(rank)
		w.moveToFront(front, w.replayed.Decode(list))
		return true
	})
}

func (w *Writer) moveToFront(front *link, colors []uint32) {
	w.touched = w.touched[:0]
	for _, color := range colors {
		slot := w.owners.Get(color)
		if slot == front.Slot {
			continue
		}
		w.owners.Set(color, front.Slot)
		front.Live++
		if slot == 0 {
			w.distinct++
			continue
		}
		oldOwner := w.chain.At(slot)
		oldOwner.Live--
		if !oldOwner.Block.touched {
			oldOwner.Block.touched = true
			w.touched = append(w.touched, oldOwner)
		}
	}
	for i, l := range w.touched {
		l.Block.touched = false
		if l.Live == 0 {
			// Dropping it is cheaper than merging it, and gives the one before a new neighbour.
			w.touched[i] = w.chain.Previous(l)
			w.roster.Drop(l.Block.member)
			w.chain.Remove(l)
		}
	}
	for _, l := range w.touched {
		if w.chain.Has(l) {
			w.chain.Settle(l)
		}
	}
}

func (w *Writer) merge(newer, older, merged *link) {
	w.liveEntries = w.liveEntries[:0]
	w.colors = w.colors[:0]
	w.moveLivePairs(newer, merged.Slot)
	w.moveLivePairs(older, merged.Slot)
	for _, s := range slices.Backward(w.liveEntries) {
		w.data = w.encoder.AppendShort(w.data[:0], w.colors[s.start:s.end])
		w.merged.add(s.rank, w.data)
	}
	merged.Block, _ = w.write(&w.merged, max(newer.Block.depth, older.Block.depth)+1, newer.Block.member)
	w.roster.Drop(newer.Block.member)
	w.roster.Drop(older.Block.member)
}

// moveLivePairs hands a block's live pairs to another slot. Going from the newest, it meets each color's
// live pair first.
func (w *Writer) moveLivePairs(l *link, slot uint32) {
	data, err := w.store.read(l.Block.number)
	if err != nil {
		w.err = err
		return
	}
	w.entries = w.entries[:0]
	eachEntry(data, func(rank int64, list colorlist.List) bool {
		w.entries = append(w.entries, entry{rank, list})
		return true
	})
	for i, wanted := len(w.entries)-1, len(w.colors)+l.Live; i >= 0 && len(w.colors) < wanted; i-- {
		start := len(w.colors)
		for _, color := range w.old.Decode(w.entries[i].list) {
			if w.owners.Get(color) == l.Slot {
				w.owners.Set(color, slot)
				w.colors = append(w.colors, color)
			}
		}
		if len(w.colors) > start {
			w.liveEntries = append(w.liveEntries, liveEntry{w.entries[i].rank, start, len(w.colors)})
		}
	}
}

// Finish completes the sections.
func (w *Writer) Finish(ctx context.Context) (err error) {
	if len(w.fresh.entries) > 0 {
		w.publishFresh()
	}
	if w.err != nil {
		return w.err
	}
	w.roster.Renumber, err = w.store.finish(ctx)
	if err != nil {
		return err
	}
	if err := w.starts.Finish(); err != nil {
		return err
	}
	if err := w.roster.Finish(ctx); err != nil || w.tops == nil {
		return err
	}
	return w.tops.Finish(ctx)
}

// Colors is the number of distinct colors, after Finish.
func (w *Writer) Colors() int64 { return w.distinct }

// Close waits for any work in the background.
func (w *Writer) Close() { w.roster.Close() }
