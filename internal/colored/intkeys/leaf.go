// Package intkeys is an index of integer keys for ranges, such as the times of a log. Such keys share no
// prefix that anyone asks for, so it has no covers: each key is stored once, with its list, in key order.
//
// The blocks of that order are its leaves. A range reads the leaves at its two ends, and asks a recency list
// for those between. In that list a whole leaf counts as one key, which makes it small and quick to decode.
// So k colors cost O(1 + k/B) blocks, in at most two rounds while the directory is in memory.
package intkeys

import (
	"encoding/binary"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
)

// A key is 8 bytes, here taken as a big-endian number. A leaf is one block:
//
//	key      uint64, the first
//	rank     uvarint, of that key
//	unit     uvarint: every difference between its keys is a multiple of this
//	entries  a uvarint size, then for each key its uvarint difference from the one before in units, and a
//	         short color list
//
// A list that does not fit goes on in the next leaf, under the same key. The keys 1000 {1}, 3000 {1, 4} and
// 4000 {2} are
//
//	e8 03 00 00 00 00 00 00  00  e8 07  08   from key 1000 and rank 0, in units of 1000; eight bytes
//	00 04   02 09 01 02   01 08
//
// The directory is a keytree from each leaf's first key, big-endian and followed by a byte that is 1 if it began in an
// earlier leaf and else 0, to the leaf's number. The first leaf has the empty key, and of leaves that start alike the last counts.
// A block map finds leaves by rank.
const (
	leavesSection    = "int-keys"
	directorySection = "int-keys-directory"
	ranksSection     = "int-keys-ranks"

	keySize      = 8
	mostHeadSize = keySize + 5 + binary.MaxVarintLen64 + 3

	malformedLeaf = "a leaf is malformed"
)

func appendStart(dst []byte, key uint64, continues bool) []byte {
	dst = binary.BigEndian.AppendUint64(dst, key)
	if continues {
		return append(dst, 1)
	}
	return append(dst, 0)
}

// leaf stands on one entry of a leaf, or ahead of the first.
type leaf struct {
	key  uint64
	rank int64
	list colorlist.List

	unit    uint64
	entries wire.Decoder
	size    int // without padding
}

func openLeaf(block []byte) leaf {
	d := wire.NewDecoder(block)
	l := leaf{key: wire.Word(d.Take(keySize), 0)}
	l.rank = d.Count() - 1
	l.unit = d.Uvarint()
	l.entries = wire.NewDecoder(d.Bytes())
	l.size = d.Offset()
	if d.Failed() || l.entries.Left() == 0 {
		l.entries.Fail()
	}
	return l
}

// next moves to the next entry, and reports whether there is one that is well framed.
func (l *leaf) next() bool {
	if l.entries.Left() == 0 {
		return false
	}
	l.key += l.entries.Uvarint() * l.unit
	l.rank++
	l.list = colorlist.Next(&l.entries)
	return !l.entries.Failed()
}

func (l *leaf) failed() bool { return l.entries.Failed() }
