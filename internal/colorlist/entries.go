package colorlist

import (
	"encoding/binary"
	"math/bits"

	"github.com/tinct/tinct/internal/wire"
)

// Entries are lists by rising rank. Each is a uvarint difference from the rank before, or from
// zero, and then a list.

// AppendEntry adds an encoded list whose rank is step more than the last.
func AppendEntry(dst []byte, step int64, list []byte) []byte {
	return append(wire.AppendCount(dst, step), list...)
}

// EachEntry gives visit the entries until it returns false, and reports whether they were all well
// framed and accepted.
func EachEntry(entries []byte, visit func(rank int64, list List) bool) bool {
	for d, rank := wire.NewDecoder(entries), int64(0); d.Left() > 0; {
		rank += int64(uint32(d.Uvarint()))
		if list := Next(&d); d.Failed() || !visit(rank, list) {
			return false
		}
	}
	return true
}

// AddEntries adds the lists whose ranks are from first up to end, and reports whether they were well formed.
func (s *Set) AddEntries(entries []byte, first, end int64) bool {
	s.makeRoom()
	for rank := int64(0); len(entries) > 0 && rank < end; {
		// Most entries are a step of one byte and a single color, which one load takes whole.
		if len(entries) >= 8 {
			word := binary.LittleEndian.Uint64(entries)
			if stops := ^uint32(word>>8) & 0x80808080; word&(0x80|codecMask<<8) == codecSingle && stops != 0 {
				rank, entries = rank+int64(word&0x7f), entries[2+bits.TrailingZeros32(stops)/8:]
				if first <= rank && rank < end && !s.AddOne(wire.ShortUvarint(uint32(word>>8), stops)>>codecBits) {
					return false
				}
				continue
			}
		}
		d := wire.NewDecoder(entries)
		rank += int64(uint32(d.Uvarint()))
		if list := Next(&d); d.Failed() || first <= rank && rank < end && !s.AddList(list) {
			return false
		}
		entries = entries[d.Offset():]
	}
	return true
}
