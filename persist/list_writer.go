package persist

import (
	"encoding/binary"
	"math"

	"github.com/tinct/tinct/fusion"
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
//	base         uvarint offset of its first block
//	boundaries   fusion ranks of the first x of each column but the first
//	splits       fusion ranks of the y at which each version but the first begins
//	start table  c*c bytes; or if the file has a shared table, the uvarint slot there
//	descriptors  for each block: uint32 offset from the base, uint24 size, a byte for the column
//	             after its last, and the uint16 offset of its map among the successors
//	successors   uvarint size, then for each block a fusion map from version to the next block
const (
	blocksSection  = "point-blocks"
	descriptorSize = 10
)

// ListWriter writes point lists.
type ListWriter struct {
	blocks   *pager.SectionWriter
	capacity int
	shared   bool

	heights, spare []Height
	order, ranks   []int32
	live           []Point
	block          []byte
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
	w.rank(points)
	p := newPlan(w.order, w.capacity)
	table, base := p.appendTable(nil), w.blocks.Len()
	dst = wire.AppendCount(wire.AppendCount(dst, p.side), base)
	dst = fusion.AppendRanks(dst, p.side-1, func(i int) uint64 { return points[(i+1)*w.capacity].X })
	dst = fusion.AppendRanks(dst, p.side-1, func(i int) uint64 { return w.heights[p.splits[i]].Y })
	if w.shared {
		dst = wire.AppendCount(dst, tabulate.Slot(w.order))
	} else {
		dst = append(dst, table...)
	}
	var successors []byte
	for number, tile := range p.tiles {
		w.live = w.live[:0]
		for i := tile.Left * w.capacity; i < min(tile.Right*w.capacity, len(points)); i++ {
			if int(w.ranks[i]) < p.cuts[number] {
				w.live = append(w.live, points[i])
			}
		}
		w.block = AppendBlock(w.block[:0], w.live)
		// A plan is made backwards, so the tile that stays here is the first block.
		first.Extent = Extent{w.blocks.Place(w.block), int64(len(w.block))}
		dst = binary.LittleEndian.AppendUint32(dst, uint32(first.Offset-base))
		dst = binary.LittleEndian.AppendUint32(dst, uint32(len(w.block))|uint32(tile.Right)<<24)
		dst = binary.LittleEndian.AppendUint16(dst, uint16(len(successors)))
		successors = fusion.Append(successors, successorsOf(tile, p.side, table))
	}
	if first.Until = math.MaxUint64; p.side > 1 {
		first.Until = w.heights[p.splits[0]].Y
	}
	return wire.AppendBytes(dst, successors), first
}

func (w *ListWriter) rank(points []Point) {
	w.heights, w.spare = wire.Resize(w.heights, len(points)), wire.Resize(w.spare, len(points))
	var differing uint64
	for i, p := range points {
		w.heights[i], differing = Height{p.Y, int64(i)}, differing|(p.Y^points[0].Y)
	}
	// A radix sort from the lowest byte is stable, so ties stay in the order of their positions.
	for shift := 0; differing>>shift > 0; shift += 8 {
		var next [257]int32
		for _, h := range w.heights {
			next[h.Y>>shift&0xff+1]++
		}
		for digit := range 256 {
			next[digit+1] += next[digit]
		}
		for _, h := range w.heights {
			digit := h.Y >> shift & 0xff
			w.spare[next[digit]] = h
			next[digit]++
		}
		w.heights, w.spare = w.spare, w.heights
	}
	w.order, w.ranks = wire.Resize(w.order, len(points)), wire.Resize(w.ranks, len(points))
	for rank, h := range w.heights {
		w.order[rank], w.ranks[h.Position] = int32(h.Position), int32(rank)
	}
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
