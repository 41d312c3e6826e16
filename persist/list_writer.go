package persist

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/radix"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/tabulate"
)

// MaxColumns keeps the numbers of a list's blocks within a byte.
const MaxColumns = 128

// The blocks of all point lists lie in one section, each within a device block. Its parameter is B.
// A list is known by its catalogue, which its owner stores:
//
//	columns      uvarint c; the list has c versions and 2c-1 blocks
//	base         uvarint offset before which it has no block
//	boundaries   fusion ranks of the first x of each column but the first
//	splits       fusion ranks of the y at which each version but the first begins
//	start table  c*c bytes; or if the file has a shared table, the uvarint slot there
//	descriptors  for each block: uint32 offset from the base, uint24 size, a byte for the column
//	             after its last, and the uint16 offset of its map among the successors
//	successors   uvarint size, then for each block a fusion map from version to the next block
//
// A query's version is the number of splits at or below its y. Its columns run from the number of
// boundaries below x1 to the number at or below x2. It starts at the block that the start table has for that
// version and the first column, and follows successors until a block ends after the last column.
//
// With B = 2, the points (10, 7), (11, 5) and (13, 6) make two columns. Below y = 7 the two live
// points fit block 2; from there on, the columns are blocks 0 and 1. The catalogue is:
//
//	02 00                           two columns, and blocks from offset 0
//	01 0d 01 00 00                  column 1 begins at x = 13
//	01 07 01 00 00                  version 1 begins at y = 7
//	02 02 00 01                     the start table
//	00 00 00 00 08 00 00 01 00 00   block 0: 8 bytes at 0, ends before column 1
//	08 00 00 00 07 00 00 02 05 00   block 1: 7 bytes at 8, ends before column 2
//	0f 00 00 00 08 00 00 02 06 00   block 2: 8 bytes at 15, ends before column 2
//	07 01 01 01 00 00 00 00         block 1 follows block 0 from version 1; none follows the others
const (
	blocksSection  = "point-blocks"
	descriptorSize = 10
)

// ListWriter writes point lists.
type ListWriter struct {
	blocks   *pager.SectionWriter
	capacity int
	shared   bool

	// These are buffers for one list at a time.
	sorter  radix.Sorter[uint64, int32]
	sortedY []uint64
	order   []int32 // the points' positions by rising height
	live    []Point
	block   []byte
}

// Height orders points by y, and breaks ties by their position in x order.
type Height struct {
	Y        uint64
	Position int64
}

// Below reports whether h comes before other.
func (h Height) Below(other Height) bool {
	return h.Y < other.Y || h.Y == other.Y && h.Position < other.Position
}

// NewListWriter starts the sections for lists of up to longest points, capacity to a block.
// If columns blocks hold very few points, all lists share one start table.
func NewListWriter(file *pager.Writer, capacity, columns int, longest int64) *ListWriter {
	w := &ListWriter{blocks: file.Section(blocksSection), capacity: capacity, shared: capacity*columns <= tabulate.MaxSharedPoints}
	w.blocks.Params = wire.AppendCount(nil, capacity)
	if w.shared {
		tabulate.WriteShared(file, int(min(int64(capacity*columns), longest)), columns, func(dst []byte, order []int32) []byte {
			return newPlan(order, capacity).appendTable(dst)
		})
	}
	return w
}

// Extent is where a record lies in its section.
type Extent struct{ Offset, Size int64 }

// FirstBlock is the whole of a list's first version. It has all the points whose y is below Until.
type FirstBlock struct {
	Extent
	Until uint64
}

// Len is the size of the blocks so far.
func (w *ListWriter) Len() int64 { return w.blocks.Len() }

// Append writes the blocks of one or more points in x order, and appends their catalogue to dst.
func (w *ListWriter) Append(dst []byte, points []Point) (_ []byte, first FirstBlock) {
	list := w.plan(points)
	w.writeBlocks([]*plannedList{list})
	return list.appendCatalogue(dst)
}

// AppendAll is Append for lists that lie side by side in x, whose blocks are laid out together. It appends
// the catalogue of lists[i] to records[i], and passes over a list that is empty.
func (w *ListWriter) AppendAll(records [][]byte, lists [][]Point) []FirstBlock {
	var planned []*plannedList
	for _, points := range lists {
		if len(points) > 0 {
			planned = append(planned, w.plan(points))
		}
	}
	w.writeBlocks(planned)
	firsts := make([]FirstBlock, len(lists))
	for i, points := range lists {
		if len(points) > 0 {
			records[i], firsts[i] = planned[0].appendCatalogue(records[i])
			planned = planned[1:]
		}
	}
	return firsts
}

// plannedList is a list on its way through three steps: it is planned, its blocks are written, and its
// catalogue is made.
type plannedList struct {
	plan       *plan
	points     []Point
	ranks      []int32 // for each position, its place by rising height
	boundaries []uint64
	splits     []uint64
	slot       int64 // in the shared start table, or -1

	base   int64
	blocks []Extent
}

// plan takes one or more points in x order, which must stay as they are until writeBlocks.
func (w *ListWriter) plan(points []Point) *plannedList {
	l := &plannedList{points: points, ranks: w.rank(points), slot: -1}
	l.plan = newPlan(w.order, w.capacity)
	l.blocks = make([]Extent, len(l.plan.tiles))
	for i, split := range l.plan.splits {
		l.boundaries = append(l.boundaries, points[(i+1)*w.capacity].X)
		l.splits = append(l.splits, w.sortedY[split])
	}
	if w.shared {
		l.slot = tabulate.Slot(w.order)
	}
	return l
}

// rank fills in sortedY and order, and returns each position's place in order.
func (w *ListWriter) rank(points []Point) (ranks []int32) {
	w.sortedY = wire.Resize(w.sortedY, len(points))
	w.order = wire.Resize(w.order, len(points))
	for position, p := range points {
		w.sortedY[position] = p.Y
		w.order[position] = int32(position)
	}
	// The sort is stable, so ties stay in the order of their positions.
	w.sorter.Sort(w.sortedY, w.order)
	ranks = make([]int32, len(points))
	for rank, position := range w.order {
		ranks[position] = int32(rank)
	}
	return ranks
}

// mostPointsTogether keeps a list's blocks within the 32 bits of an offset from its base.
const mostPointsTogether = 1 << 24

// writeBlocks writes the blocks of lists that lie side by side in x.
func (w *ListWriter) writeBlocks(lists []*plannedList) {
	for len(lists) > 0 {
		count, points := 1, len(lists[0].points)
		for count < len(lists) && points+len(lists[count].points) <= mostPointsTogether {
			points += len(lists[count].points)
			count++
		}
		w.writeInTiers(lists[:count])
		lists = lists[count:]
	}
}

// tierOf is 0 for the block that is born in version 0, 1 for those of versions 1 and 2, 2 for
// versions 3 to 6, and so on.
func tierOf(tile tabulate.Tile) int { return bits.Len(uint(tile.Born+1)) - 1 }

// writeInTiers writes the first tier of all the lists, then the second, and so on. A wide query needs
// an early version of many lists, and so finds its blocks with small gaps between them. A list alone is
// one tier, in the order of its blocks' numbers.
func (w *ListWriter) writeInTiers(lists []*plannedList) {
	lastTier := bits.Len(MaxColumns) - 1
	if len(lists) == 1 {
		lastTier = 0
	}
	for _, l := range lists {
		l.base = w.blocks.Len()
	}
	for tier := 0; tier <= lastTier; tier++ {
		for _, l := range lists {
			for number, tile := range l.plan.tiles {
				if min(tierOf(tile), lastTier) == tier {
					l.blocks[number] = w.writeBlock(l, tile, l.plan.cuts[number])
				}
			}
		}
	}
}

// writeBlock writes the points of a tile's columns whose y rank is below cut.
func (w *ListWriter) writeBlock(l *plannedList, tile tabulate.Tile, cut int) Extent {
	w.live = w.live[:0]
	end := min(tile.Right*w.capacity, len(l.points))
	for i := tile.Left * w.capacity; i < end; i++ {
		if int(l.ranks[i]) < cut {
			w.live = append(w.live, l.points[i])
		}
	}
	w.block = AppendBlock(w.block[:0], w.live)
	return Extent{w.blocks.Place(w.block), int64(len(w.block))}
}

// appendCatalogue is for a list whose blocks have been written.
func (l *plannedList) appendCatalogue(dst []byte) (_ []byte, first FirstBlock) {
	p := l.plan
	table := p.appendTable(nil)
	dst = wire.AppendCount(dst, p.side)
	dst = wire.AppendCount(dst, l.base)
	dst = fusion.AppendRanks(dst, p.side-1, func(i int) uint64 { return l.boundaries[i] })
	dst = fusion.AppendRanks(dst, p.side-1, func(i int) uint64 { return l.splits[i] })
	if l.slot >= 0 {
		dst = wire.AppendCount(dst, l.slot)
	} else {
		dst = append(dst, table...)
	}
	var successors []byte
	for number, tile := range p.tiles {
		block := l.blocks[number]
		dst = binary.LittleEndian.AppendUint32(dst, uint32(block.Offset-l.base))
		dst = binary.LittleEndian.AppendUint32(dst, uint32(block.Size)|uint32(tile.Right)<<24)
		dst = binary.LittleEndian.AppendUint16(dst, uint16(len(successors)))
		successors = fusion.Append(successors, successorsOf(tile, p.side, table))
	}
	// A plan is made backwards, so its last tile is the first block.
	first = FirstBlock{Extent: l.blocks[len(l.blocks)-1], Until: math.MaxUint64}
	if p.side > 1 {
		first.Until = l.splits[0]
	}
	return wire.AppendBytes(dst, successors), first
}

// successorsOf has an entry for each split of the block that follows, too.
func successorsOf(tile tabulate.Tile, side int, table []byte) (changes []fusion.Entry) {
	for version := tile.Born; version < tile.Dead && tile.Right < side; version++ {
		next := uint64(table[tabulate.Cell(side, version, tile.Right)])
		if len(changes) == 0 || changes[len(changes)-1].Value != next {
			changes = append(changes, fusion.Entry{Key: uint64(version), Value: next})
		}
	}
	return changes
}
