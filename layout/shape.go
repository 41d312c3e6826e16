package layout

import (
	"encoding/binary"
	"math/bits"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/persist"
)

// Config says what to build. Zero leaves a choice to the writer.
type Config struct {
	BlockPoints int // a cap on B
	FanOut      int // the base structure's f
	Memory      int
}

// Check refuses what cannot be built.
func (c Config) Check() error {
	if c.BlockPoints < 0 {
		return fault.Invalid("a block cannot hold %d points", c.BlockPoints)
	}
	if c.FanOut != 0 && (c.FanOut < 2 || c.FanOut > persist.MaxColumns) {
		return fault.Invalid("fan-out %d is not from 2 to %d", c.FanOut, persist.MaxColumns)
	}
	return nil
}

// defaultFanOut keeps a base node within one block, whatever the coordinates.
func defaultFanOut(payload int) int {
	switch {
	case payload > 4000:
		return 32
	case payload > 2000:
		return 17
	case payload > 1000:
		return 8
	}
	return 4
}

// The shape section is empty. Its parameters are nine uvarints, and then the ref of the root: an upper
// node, or at height zero a base node.
//
//	count, lowX, highX      of the points
//	fanOut                  of the base structures
//	height                  the upper tree has 2^height leaves; the refs at that depth are to base nodes
//	strideBits              see route.go
//	leafHeight, pathHeight  the most levels of a base structure in a leaf, and of a path structure
//	baseNodeSize            the bytes of the largest base node
//
// Three points from x = 10 to 13, in one list, have these before the ref:
//
//	03 0a 0d   count, lowX, highX
//	08 00 00   fan-out 8, one leaf, a stride of 1
//	01 01 38   structures of one level, and a base node of 56 bytes
const shapeSection = "points"

type shape struct {
	count        int64
	lowX, highX  uint64
	fanOut       int
	height       int // the upper tree has 2^height leaves
	strideBits   int // leaves begin at multiples of 2^strideBits in x order
	leafHeight   int // of the tallest base structure in a leaf
	pathHeight   int // of the tallest path structure
	baseNodeSize int // of the largest
	root         ref
}

const (
	maxHeight = 32
	// maxLeafHeight is the most levels that a leaf's base structure has.
	maxLeafHeight = 2
	// memoryPerPoint is what a point of a leaf takes while the leaf is built.
	memoryPerPoint = 64
	// A leaf must be worth so many blocks, or the path structures would outweigh it.
	leastLeafBlocks = 64
	// A point counts as at least so many bytes of a block, however few bits it needs.
	leastPointSize = 4
	// A leaf spans fewer than 2^leafStrideBits strides, which keeps the leaf array small.
	leafStrideBits = 5
	// maxBaseNodeSize is more than a node of the greatest fan-out takes.
	maxBaseNodeSize = 1 << 17
)

// newShape also returns B. "Where it departs from the paper" in docs/three-sided.md gives the
// reasons for the limits on B, on a leaf and on the stride.
func newShape(count int64, box persist.Box, payload int, config Config) (s shape, capacity int) {
	s = shape{count: count, lowX: box.Low.X, highX: box.High.X, fanOut: config.FanOut, pathHeight: 1}
	if s.fanOut == 0 {
		s.fanOut = defaultFanOut(payload)
	}
	capacity = blockCapacity(box, payload, config)
	limit := leafLimit(count, capacity, s.fanOut, config.Memory)
	for {
		meanLeaf := count >> s.height
		s.strideBits = max(bits.Len64(uint64(meanLeaf))-leafStrideBits, 0)
		// A leaf's start is rounded down, which can add a stride to it.
		if stride := int64(1) << s.strideBits; meanLeaf+stride <= limit {
			return s, capacity
		}
		s.height++
	}
}

// blockCapacity is B.
func blockCapacity(box persist.Box, payload int, config Config) int {
	fitsUpperNode := box.Capacity(payload - 2*refSize)
	fitsMemory := max(config.Memory/memoryPerPoint/leastLeafBlocks, 1)
	capacity := min(fitsUpperNode, fitsMemory, payload/leastPointSize)
	if config.BlockPoints > 0 {
		return min(capacity, config.BlockPoints)
	}
	return capacity
}

// leafLimit is the most points in a leaf's strip.
func leafLimit(count int64, capacity, fanOut, memory int) int64 {
	logCount := bits.Len64(uint64(count))
	paperBlocks := logCount * logCount // the paper's leaf has B log² n points
	twoLevelBlocks := fanOut * fanOut  // past this a leaf would need a third level, nearly empty
	wanted := int64(capacity) * int64(min(paperBlocks, twoLevelBlocks))
	fitsMemory := int64(memory / memoryPerPoint)
	return max(min(wanted, fitsMemory), 2)
}

// The nodes of one depth are numbered from the left, so the bits of a number are the turns that
// lead to the node. Leaf 0b110 is reached by right, right, left, and its parent is node 0b11.
const (
	leftChild  = 0
	rightChild = 1
)

func siblingOf(index int64) int64 { return index ^ 1 }

func (s *shape) leaves() int64 { return 1 << s.height }

// ancestor is the number of the node at a depth on the path to a leaf.
func (s *shape) ancestor(leaf int64, depth int) int64 { return leaf >> (s.height - depth) }

// commonDepth is the depth of the lowest common ancestor of two leaves.
func (s *shape) commonDepth(a, b int64) int { return s.height - bits.Len64(uint64(a^b)) }

// leafStart is the position in x order at which a leaf's strip begins: leaf * count / leaves,
// rounded down to a whole stride.
func (s *shape) leafStart(leaf int64) int64 {
	if leaf == s.leaves() {
		return s.count
	}
	high, low := bits.Mul64(uint64(leaf), uint64(s.count)) // the product may pass 64 bits
	evenStart := int64(high<<(64-s.height) | low>>s.height)
	stride := int64(1) << s.strideBits
	return evenStart - evenStart%stride
}

func (s *shape) encode() (params []byte) {
	params = wire.AppendCount(params, s.count)
	params = binary.AppendUvarint(params, s.lowX)
	params = binary.AppendUvarint(params, s.highX)
	for _, field := range []int{s.fanOut, s.height, s.strideBits, s.leafHeight, s.pathHeight, s.baseNodeSize} {
		params = wire.AppendCount(params, field)
	}
	return s.root.append(params)
}

func (s *shape) decode(d *wire.Decoder) {
	s.count = d.Count()
	s.lowX = d.Uvarint()
	s.highX = d.Uvarint()
	s.fanOut = d.Int(persist.MaxColumns)
	s.height = d.Int(maxHeight)
	s.strideBits = d.Int(63)
	s.leafHeight = d.Int(maxLeafHeight)
	s.pathHeight = d.Int(maxHeight)
	s.baseNodeSize = d.Int(maxBaseNodeSize)
	s.root = refAt(d.Take(refSize), 0)
}
