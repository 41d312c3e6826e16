package recency

import (
	"math/bits"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
)

// The list's blocks are each a device block of one section, and a persist.Roster lists them with
// the rank of their newest pair as the stamp. A block is a uvarint size, and then so many bytes of
// entries as package colorlist has them: color lists by rising rank. A key's rank is the number of keys
// before it, and version b of the roster is the list after the key of rank b.
//
// From format 2 on, the fresh blocks come first and in order, and the section's parameter is their number. A
// block map finds them by rank. The merged blocks follow, as store.go says.
//
// The keys car {1}, cart {1, 4} and cat {2} make one block:
//
//	08           eight bytes of entries
//	00 04        rank 0: the one color 1
//	01 09 01 02  rank 1: two bytes of gaps
//	01 08        rank 2: the one color 2
const (
	blocksSection = "range-blocks"
	rosterSection = "range-roster"
	freshSection  = "range-fresh"
	// headSize is room for the size, and for a first rank that is not a small difference.
	headSize = 3 + 5
)

const (
	blockRecord    = "recency block"
	malformedEntry = "an entry is malformed"
)

// blockRoom says how many pairs surely fit a block of the recency list.
type blockRoom struct {
	payload, colorSize int64
}

func newBlockRoom(payload int, colorLimit int64) blockRoom {
	return blockRoom{int64(payload), int64(bits.Len64(uint64(colorLimit)<<2)+6) / 7}
}

// fits is for pairs whose ranks differ by at most span. They take most room with an entry each.
func (b blockRoom) fits(pairs, span int64) bool {
	size := headSize + pairs*(b.colorSize+1)
	// So many differences can be large enough to need a second byte, a third, and so on.
	for span >>= 7; span > 0 && size <= b.payload; span >>= 7 {
		size += min(pairs, span)
	}
	return size <= b.payload
}

// eachEntry gives visit the entries of a block until it returns false, and reports whether they were
// all well formed and accepted.
func eachEntry(block []byte, visit func(rank int64, list colorlist.List) bool) bool {
	d := wire.NewDecoder(block)
	return colorlist.EachEntry(d.Bytes(), visit) && !d.Failed()
}

// usedBytes is the size of a block without its padding.
func usedBytes(block []byte) int64 {
	d := wire.NewDecoder(block)
	d.Bytes()
	return int64(d.Offset())
}
