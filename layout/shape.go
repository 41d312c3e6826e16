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

// The shape section is empty. Its parameters are the fields of shape as uvarints, in their order,
// and then the ref of the root: a top node, or at height zero a base node.
const shapeSection = "points"

type shape struct {
	count        int64
	lowX, highX  uint64
	fanOut       int
	height       int // the top tree has 2^height leaves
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
)

// newShape also returns B.
func newShape(count int64, box persist.Box, payload int, config Config) (s shape, capacity int) {
	s = shape{count: count, lowX: box.Low.X, highX: box.High.X, fanOut: config.FanOut, pathHeight: 1}
	if s.fanOut == 0 {
		s.fanOut = defaultFanOut(payload)
	}
	// A leaf must fit in memory, and be worth many blocks or the path structures would outweigh it.
	const leastLeafBlocks = 64
	inMemory := config.Memory / memoryPerPoint
	capacity = min(box.Capacity(payload-2*refSize), payload/4, max(inMemory/leastLeafBlocks, 1))
	if config.BlockPoints > 0 {
		capacity = min(capacity, config.BlockPoints)
	}
	// Past f*f blocks a leaf would need a third level, nearly empty.
	lg := bits.Len64(uint64(count))
	leafSize := max(min(int64(capacity)*int64(min(lg*lg, s.fanOut*s.fanOut)), int64(inMemory)), 2)
	for ; ; s.height++ {
		s.strideBits = max(bits.Len64(uint64(count>>s.height))-5, 0)
		if count>>s.height+1<<s.strideBits <= leafSize {
			return s, capacity
		}
	}
}

// leafStart is the position in x order at which a leaf's strip begins.
func (s *shape) leafStart(leaf int64) int64 {
	if leaf == 1<<s.height {
		return s.count
	}
	high, low := bits.Mul64(uint64(leaf), uint64(s.count))
	return int64(high<<(64-s.height)|low>>s.height) >> s.strideBits << s.strideBits
}

func (s *shape) encode() (params []byte) {
	params = binary.AppendUvarint(binary.AppendUvarint(wire.AppendCount(nil, s.count), s.lowX), s.highX)
	for _, field := range []int{s.fanOut, s.height, s.strideBits, s.leafHeight, s.pathHeight, s.baseNodeSize} {
		params = wire.AppendCount(params, field)
	}
	return s.root.append(params)
}

func (s *shape) decode(d *wire.Decoder) {
	s.count, s.lowX, s.highX = d.Count(), d.Uvarint(), d.Uvarint()
	s.fanOut, s.height, s.strideBits = d.Int(persist.MaxColumns), d.Int(maxHeight), d.Int(63)
	s.leafHeight, s.pathHeight, s.baseNodeSize = d.Int(maxLeafHeight), d.Int(maxHeight), d.Int(1<<17)
	s.root = refAt(d.Take(refSize), 0)
}
