// Package rangetops finds the K largest colors of a stretch of blocks without reading the blocks. The paper
// leaves top-k of a range open; docs/ranges.md derives this structure's bound and space.
//
// "The K largest of a union" is like a maximum: it may be taken of parts first, and the parts may overlap.
// So the blocks are cut into chunks, and each chunk's K largest are stored in a slot. A level above has a slot
// for each group of slots, and so on. A sparse table stands on the last level: row t has a slot for every 2^t
// slots in a row. Any stretch of chunks is then the two ends of each level, and two slots of the table.
//
// With K = 1 and groups of 2, chunks whose largest colors are 5 1 7 3 2 9 4 4 6 have
//
//	level 0   5 1 7 3 2 9 4 4 6
//	level 1   5   7   9   4
//	table     7   9   9            of 2 slots of level 1
//	          9                    of 4
//
// Chunks 1 to 8 are the 1 and the 6 of level 0, and the table's 9 and 9 for the three slots of level 1.
package rangetops

import (
	"math/bits"

	"github.com/tinct/tinct/internal/colorlist"
)

// The section is the rows end to end, level 0 first, and all slots have one size: a short color
// list, and then zeros. Slots that fit a block do not straddle two. If it holds several, those are a group and
// each row starts a block; otherwise a group is two slots.
// All sizes follow from K, the colors' limit and the number of fresh blocks, as newShape and layOut have it.
const section = "range-tops"

// shape is where the slots are.
type shape struct {
	top            int
	payload        int64
	slotSize       int64
	perBlock       int64 // slots; zero if one is larger than a block
	groupSize      int64
	blocksPerChunk int64
	rows           []row
	levels         int // the rows ahead of the table's, whose row 0 is the last of them
}

type row struct{ firstSlot, slots int64 }

func newShape(top int, colorLimit int64, payload int) shape {
	const listHead = 6
	gapSize := int64(bits.Len64(uint64(colorLimit))+6) / 7
	s := shape{top: top, payload: int64(payload), slotSize: min(colorlist.MaxBytes(int64(top)), int64(top)*gapSize+listHead)}
	s.perBlock = s.payload / s.slotSize
	s.groupSize = max(s.perBlock, 2)
	// A chunk is at least twice its slot, which keeps the space linear for any K.
	s.blocksPerChunk = (2*s.slotSize + s.payload - 1) / s.payload
	return s
}

// layOut adds levels until the table has no more slots than there are chunks.
func (s *shape) layOut(blocks int64) {
	chunks := blocks / s.blocksPerChunk
	s.addRow(chunks)
	slots := chunks
	for slots*int64(bits.Len64(uint64(slots))-1) > chunks {
		slots /= s.groupSize
		s.addRow(slots)
	}
	s.levels = len(s.rows)
	for span := int64(2); span <= slots; span *= 2 {
		s.addRow(slots - span + 1)
	}
}

func (s *shape) addRow(slots int64) {
	var first int64
	if len(s.rows) > 0 {
		last := s.rows[len(s.rows)-1]
		first = last.firstSlot + last.slots
	}
	if s.perBlock > 1 {
		first = s.groupsFor(first) * s.groupSize
	}
	s.rows = append(s.rows, row{first, slots})
}

func (s *shape) groupsFor(slots int64) int64 { return (slots + s.groupSize - 1) / s.groupSize }

// offsetOf takes a slot's number among all.
func (s *shape) offsetOf(slot int64) int64 {
	if s.perBlock == 0 {
		return slot * s.slotSize
	}
	return slot/s.perBlock*s.payload + slot%s.perBlock*s.slotSize
}

// size is that of the section.
func (s *shape) size() (size int64) {
	for _, r := range s.rows {
		if r.slots > 0 {
			size = s.offsetOf(r.firstSlot+r.slots-1) + s.slotSize
		}
	}
	return size
}

// appendSources appends the slots that slot i of a row above level 0 is the union of.
func (s *shape) appendSources(dst []int64, rowNumber int, i int64) []int64 {
	below := s.rows[rowNumber-1].firstSlot
	if rowNumber >= s.levels {
		return append(dst, below+i, below+i+1<<(rowNumber-s.levels))
	}
	for slot := range s.groupSize {
		dst = append(dst, below+i*s.groupSize+slot)
	}
	return dst
}
