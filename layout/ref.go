package layout

import (
	"encoding/binary"
	"math/bits"

	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/persist"
)

// ref points to a node, and has the least y in its subtree so that a query can pass it by unread.
// A ref to a base node also has the first block of its list, which holds every point of the subtree
// that is less than reach above the least y. A query so low reads that block in place of the node.
//
//	least y      uint64
//	node         uint64 offset<<20 | size, in top-nodes or base-nodes; size zero means no points
//	first block  the same, in point-blocks
//	reach        uint16 shift<<10 | digits, for digits<<shift; zero for an upper node
//
// For example:
//
//	05 00 00 00 00 00 00 00   the least y is 5
//	38 00 00 00 00 00 00 00   the node is 56 bytes at offset 0
//	08 00 f0 00 00 00 00 00   its first block is 8 bytes at offset 15
//	02 00                     and has all the points below y = 7
type ref struct {
	leastY uint64
	persist.Extent
	first persist.Extent
	reach uint64
}

const (
	refSize      = 26
	sizeBits     = 20
	reachDigits  = 10
	sectionLimit = 1 << (64 - sizeBits)
)

// firstSuffices reports whether the first block has all points up to y, which is at least leastY.
func (r ref) firstSuffices(y uint64) bool { return y-r.leastY < r.reach }

// append rounds the reach down.
func (r ref) append(dst []byte) []byte {
	dst = binary.LittleEndian.AppendUint64(dst, r.leastY)
	for _, e := range [...]persist.Extent{r.Extent, r.first} {
		dst = binary.LittleEndian.AppendUint64(dst, uint64(e.Offset)<<sizeBits|uint64(e.Size))
	}
	shift := max(bits.Len64(r.reach)-reachDigits, 0)
	return binary.LittleEndian.AppendUint16(dst, uint16(shift<<reachDigits)|uint16(r.reach>>shift))
}

// refAt reads ref number i. Past the end of refs it is empty.
func refAt(refs []byte, i int) ref {
	field := func(at uint) uint64 { return wire.Word(refs, uint(i)*refSize+at) }
	extent := func(word uint64) persist.Extent {
		return persist.Extent{Offset: int64(word >> sizeBits), Size: int64(word % (1 << sizeBits))}
	}
	reach := uint16(field(24))
	digits, shift := uint64(reach%(1<<reachDigits)), reach>>reachDigits
	return ref{leastY: field(0), Extent: extent(field(8)), first: extent(field(16)), reach: digits << shift}
}
