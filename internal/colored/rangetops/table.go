package rangetops

import (
	"math/bits"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

const malformedSlot = "a slot is malformed"

// Table is the open slots. It is safe for concurrent use.
type Table struct {
	shape
	section    *pager.Section
	colorLimit int64
}

// Open opens the slots of so many blocks. It returns nil if the file has none.
func Open(file *pager.File, top int, colorLimit, blocks int64) (*Table, error) {
	if !file.Has(section) {
		return nil, nil
	}
	s, err := file.Section(section)
	if err != nil {
		return nil, err
	}
	t := &Table{shape: newShape(top, colorLimit, file.Payload()), section: s, colorLimit: colorLimit}
	t.layOut(blocks)
	if t.size() != s.Size {
		return nil, s.Corrupt(0, "it does not have one slot for each chunk and group")
	}
	return t, nil
}

// Blocks is the most blocks that Want reads, together with those that it leaves to its caller and one more
// at each end.
func (t *Table) Blocks() int64 {
	perStretch := int64(1)
	if t.slotSize > t.payload {
		perStretch = (t.slotSize-2)/t.payload + 2
	}
	return 2*t.blocksPerChunk + 2*int64(t.levels)*perStretch
}

// Slots is what one query reads. It keeps its buffers, and can be used again.
type Slots struct {
	stretches []stretch
	data      []byte
}

// stretch is some slots of one group, by their numbers among all.
type stretch struct{ first, end int64 }

// Want asks for the slots that stand for as many of some blocks as they can, and returns those blocks.
func (t *Table) Want(r *pager.Reader, s *Slots, blocks keyed.Interval) (covered keyed.Interval) {
	first, end := (blocks.First+t.blocksPerChunk-1)/t.blocksPerChunk, blocks.End/t.blocksPerChunk
	s.stretches = s.stretches[:0]
	if first >= end {
		return keyed.Interval{First: blocks.First, End: blocks.First}
	}
	t.choose(s, first, end)
	var size int64
	for _, slots := range s.stretches {
		size += (slots.end - slots.first) * t.slotSize
	}
	s.data = wire.Resize(s.data, int(size))
	free := s.data
	for _, slots := range s.stretches {
		size := (slots.end - slots.first) * t.slotSize
		r.Want(free[:size], t.section, t.offsetOf(slots.first), size, "best colors of a stretch of keys")
		free = free[size:]
	}
	return keyed.Interval{First: first * t.blocksPerChunk, End: end * t.blocksPerChunk}
}

// choose finds the slots of the chunks from first up to end.
func (t *Table) choose(s *Slots, first, end int64) {
	take := func(rowNumber int, first, end int64) {
		if start := t.rows[rowNumber].firstSlot; first < end {
			s.stretches = append(s.stretches, stretch{start + first, start + end})
		}
	}
	for level := range t.levels - 1 {
		firstGroup, endGroup := t.groupsFor(first), end/t.groupSize
		if firstGroup > endGroup {
			take(level, first, end)
			return
		}
		take(level, first, firstGroup*t.groupSize)
		take(level, endGroup*t.groupSize, end)
		if firstGroup == endGroup {
			return
		}
		first, end = firstGroup, endGroup
	}
	doublings := bits.Len64(uint64(end-first)) - 1
	last := end - 1<<doublings
	take(t.levels-1+doublings, first, first+1)
	if last > first {
		take(t.levels-1+doublings, last, last+1)
	}
}

// AddTo adds the colors of the slots, once they are fetched.
func (t *Table) AddTo(set *colorlist.Set, s *Slots) error {
	data := s.data
	for _, slots := range s.stretches {
		for slot := slots.first; slot < slots.end; slot++ {
			d := wire.NewDecoder(data[:t.slotSize])
			if list := colorlist.Next(&d); d.Failed() || !set.AddList(list) {
				return t.section.Corrupt(t.offsetOf(slot), malformedSlot)
			}
			data = data[t.slotSize:]
		}
	}
	return nil
}
