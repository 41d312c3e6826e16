package intkeys

import (
	"encoding/binary"
	"math"
)

// Span is the keys from one to another, both included. It has none if the first is the larger.
type Span struct{ low, high uint64 }

var (
	allKeys = Span{0, math.MaxUint64}
	noKeys  = Span{1, 0}
)

func (s Span) has(key uint64) bool { return s.low <= key && key <= s.high }

// padded is the first key's worth of text, filled up with zeros.
func padded(text []byte) uint64 {
	var key [keySize]byte
	copy(key[:], text)
	return binary.BigEndian.Uint64(key[:])
}

// Prefix is the keys whose bytes start with prefix.
func Prefix(prefix []byte) Span {
	if len(prefix) > keySize {
		return noKeys
	}
	return Span{padded(prefix), padded(prefix) | math.MaxUint64>>(8*len(prefix))}
}

// Between is the keys whose bytes are from low to high, which may be of any length.
func Between(low, high []byte) Span {
	s := Span{padded(low), padded(high)}
	lowIsAfter, highIsBefore := len(low) > keySize, len(high) < keySize
	if lowIsAfter && s.low == math.MaxUint64 || highIsBefore && s.high == 0 {
		return noKeys
	}
	if lowIsAfter {
		s.low++
	}
	if highIsBefore {
		s.high--
	}
	return s
}
