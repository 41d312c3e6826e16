package colored

import (
	"context"
	"slices"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// recencyWriter sweeps the keys in order. It fills a fresh block with their lists, puts it at the
// front, and then replays it: each pair kills its color's older one, and neighbours merge when their
// live pairs fit one block. A merge takes a block off the list, so the merged blocks number fewer than
// the fresh ones.
type recencyWriter struct {
	section *pager.SectionWriter
	roster  *persist.RosterWriter
	room    blockRoom
	chain   persist.Chain[recencyBlock]
	owners  *colorMap[uint32] // the slot in the chain of each color's live pair
	err     error

	fresh, merged blockBuilder
	encoder       colorlist.Encoder
	replayed, old colorlist.Set
	touched       []*recencyLink
	data, list    []byte
	entries       []entry
	survivors     []survivor
	colors        []uint32
}

type recencyLink = persist.Link[recencyBlock]

type recencyBlock struct {
	number         uint32
	oldest, newest int64 // ranks
	member         *persist.Member
	touched        bool
}

type entry struct {
	rank int64
	list colorlist.List
}

// survivor is the live part of an entry, as a stretch of the writer's colors.
type survivor struct {
	rank       int64
	start, end int
}

type blockBuilder struct {
	entries        []byte
	oldest, newest int64
}

func (b *blockBuilder) add(rank int64, list []byte) {
	if len(b.entries) == 0 {
		b.oldest, b.newest = rank, 0
	}
	b.entries, b.newest = colorlist.AppendEntry(b.entries, rank-b.newest, list), rank
}

func newRecencyWriter(file *pager.Writer, colorLimit int64, memory int) *recencyWriter {
	w := &recencyWriter{
		section: file.Section(recencySection), roster: persist.NewRosterWriter(file, rosterSection, memory),
		room: newBlockRoom(file.Payload(), colorLimit), owners: newColorMap[uint32](colorLimit),
	}
	w.chain.Merge = w.merge
	w.chain.Fits = func(newer, older *recencyLink) bool {
		// The front block has pairs that are yet to be replayed.
		return w.room.fits(int64(newer.Live+older.Live), newer.Block.newest-older.Block.oldest) && newer != w.chain.Next(nil) && w.err == nil
	}
	return w
}

func (w *recencyWriter) add(k keyList) error {
	payload := w.section.Payload()
	for rest := k.colors; len(rest) > 0 && w.err == nil; {
		room := payload - recencyHeadSize - len(w.fresh.entries)
		count, list := len(rest), k.list
		switch {
		case count == len(k.colors) && len(list) <= room:
		case room < payload/16:
			w.publishFresh()
			continue
		default:
			count, list = w.encodePart(rest, room, float64(len(k.colors))/float64(len(k.list)))
		}
		w.fresh.add(k.rank, list)
		rest = rest[count:]
	}
	return w.err
}

// encodePart encodes about as many of the first colors as fit room, which is enough for one.
func (w *recencyWriter) encodePart(colors []uint32, room int, colorsPerByte float64) (count int, list []byte) {
	for count = min(int(colorsPerByte*float64(room))+1, len(colors)); ; count = max(int(int64(count)*int64(room)/int64(len(w.list)))*31/32, 1) {
		if w.list = w.encoder.Append(w.list[:0], colors[:count]); len(w.list) <= room {
			return count, w.list
		}
	}
}

// write stores a block and lists it before another, or for nil at the front.
func (w *recencyWriter) write(b *blockBuilder, before *persist.Member) (block recencyBlock, data []byte) {
	block = recencyBlock{number: uint32(w.section.Len() / int64(w.section.Payload())), oldest: b.oldest, newest: b.newest}
	block.member = w.roster.Add(before, block.number, uint32(b.newest))
	data = wire.AppendBytes(nil, b.entries)
	w.section.Append(data)
	w.section.Align()
	b.entries = b.entries[:0]
	return block, data
}

func (w *recencyWriter) publishFresh() {
	w.roster.Version = uint32(w.fresh.oldest)
	block, data := w.write(&w.fresh, nil)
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

func (w *recencyWriter) moveToFront(front *recencyLink, colors []uint32) {
	w.touched = w.touched[:0]
	for _, color := range colors {
		slot := w.owners.get(color)
		if slot == front.Slot {
			continue
		}
		w.owners.set(color, front.Slot)
		if front.Live++; slot == 0 {
			continue
		}
		loser := w.chain.At(slot)
		if loser.Live--; !loser.Block.touched {
			loser.Block.touched, w.touched = true, append(w.touched, loser)
		}
	}
	for i, link := range w.touched {
		if link.Block.touched = false; link.Live == 0 {
			// Dropping it is cheaper than merging it, and gives the one before a new neighbour.
			w.touched[i] = w.chain.Previous(link)
			w.roster.Drop(link.Block.member)
			w.chain.Remove(link)
		}
	}
	for _, link := range w.touched {
		if w.chain.Has(link) {
			w.chain.Settle(link)
		}
	}
}

func (w *recencyWriter) merge(newer, older, merged *recencyLink) {
	w.survivors, w.colors = w.survivors[:0], w.colors[:0]
	w.rescue(newer, merged.Slot)
	w.rescue(older, merged.Slot)
	for _, s := range slices.Backward(w.survivors) {
		w.data = w.encoder.Append(w.data[:0], w.colors[s.start:s.end])
		w.merged.add(s.rank, w.data)
	}
	merged.Block, _ = w.write(&w.merged, newer.Block.member)
	w.roster.Drop(newer.Block.member)
	w.roster.Drop(older.Block.member)
}

// rescue hands a block's live pairs to another slot. Going from the newest, it meets each color's
// live pair first.
func (w *recencyWriter) rescue(link *recencyLink, slot uint32) {
	w.data = wire.Resize(w.data, w.section.Payload())
	if err := w.section.ReadAt(w.data, int64(link.Block.number)*int64(len(w.data))); err != nil {
		w.err = err
		return
	}
	w.entries = w.entries[:0]
	eachEntry(w.data, func(rank int64, list colorlist.List) bool {
		w.entries = append(w.entries, entry{rank, list})
		return true
	})
	for i, wanted := len(w.entries)-1, len(w.colors)+link.Live; i >= 0 && len(w.colors) < wanted; i-- {
		start := len(w.colors)
		for _, color := range w.old.Decode(w.entries[i].list) {
			if w.owners.get(color) == link.Slot {
				w.owners.set(color, slot)
				w.colors = append(w.colors, color)
			}
		}
		if len(w.colors) > start {
			w.survivors = append(w.survivors, survivor{w.entries[i].rank, start, len(w.colors)})
		}
	}
}

func (w *recencyWriter) finish(ctx context.Context) error {
	if len(w.fresh.entries) > 0 {
		w.publishFresh()
	}
	if w.err != nil {
		return w.err
	}
	return w.roster.Finish(ctx)
}

func (w *recencyWriter) close() { w.roster.Close() }
