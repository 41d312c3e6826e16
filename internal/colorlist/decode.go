package colorlist

import (
	"encoding/binary"
	"math/bits"

	"github.com/tinct/tinct/internal/wire"
)

// List is an encoded list that has been framed but not decoded.
type List struct {
	head uint64
	body []byte
}

// Next frames the list at the front of d.
func Next(d *wire.Decoder) List {
	list := List{head: d.Uvarint()}
	if list.codec() != codecSingle {
		list.body = d.Take(int(min(list.head>>codecBits, uint64(d.Left())+1)))
	}
	return list
}

func (l List) codec() uint64 { return l.head & (1<<codecBits - 1) }

// Codec names the list's encoding.
func (l List) Codec() string {
	return [...]string{"single", "gaps", "segments", "unknown"}[l.codec()]
}

// AddList adds a list's colors, and reports whether the list was well formed.
func (s *Set) AddList(list List) bool {
	s.makeRoom()
	switch list.codec() {
	case codecSingle:
		return s.addOne(list.head >> codecBits)
	case codecGaps:
		d := wire.NewDecoder(list.body)
		for next := uint64(0); d.Left() > 0; next++ {
			if next += uint64(d.Count()); !s.addOne(next) {
				return false
			}
		}
		return !d.Failed()
	case codecSegments:
		return s.addSegments(list.body)
	}
	return false
}

func (s *Set) addSegments(body []byte) bool {
	for next := uint64(0); len(body) > 0; next++ {
		d := wire.NewDecoder(body)
		first, head := next+uint64(d.Count()), uint64(d.Count())
		body = body[d.Offset():]
		size, order := head>>orderBits, uint(head&orderBitmap)
		var used uint64
		switch {
		case d.Failed():
			return false
		case order != orderBitmap:
			next, used = s.addGolomb(body, first, size, order)
		case size > 0 && size <= uint64(len(body)) && body[size-1] != 0:
			next, used = (first/8+size-1)*8+uint64(bits.Len8(body[size-1]))-1, size
			if next <= s.highest() {
				s.addBitmap(body[:size], first/8)
			}
		default:
			return false
		}
		if used > uint64(len(body)) || next > s.highest() {
			return false
		}
		body = body[used:]
	}
	return true
}

// addBitmap adds a bitmap whose first byte stands for the colors from 8*at.
func (s *Set) addBitmap(bitmap []byte, at uint64) {
	if !s.dense {
		for i, b := range bitmap {
			for ; b != 0; b &= b - 1 {
				s.colors = append(s.colors, uint32(at+uint64(i))*8+uint32(bits.TrailingZeros8(b)))
			}
		}
		return
	}
	for ; at%8 != 0 && len(bitmap) > 0; at, bitmap = at+1, bitmap[1:] {
		s.words[at/8] |= uint64(bitmap[0]) << (at % 8 * 8)
	}
	if len(bitmap) == 0 {
		return
	}
	words := s.words[at/8:]
	for ; len(bitmap) > 32 && len(words) > 4; bitmap, words = bitmap[32:], words[4:] {
		words[0] |= binary.LittleEndian.Uint64(bitmap)
		words[1] |= binary.LittleEndian.Uint64(bitmap[8:])
		words[2] |= binary.LittleEndian.Uint64(bitmap[16:])
		words[3] |= binary.LittleEndian.Uint64(bitmap[24:])
	}
	for i := 0; 8*i < len(bitmap); i++ {
		words[i] |= wire.Word(bitmap, uint(8*i))
	}
}

// addGolomb returns the segment's last color and its length in bytes. Either is out of range if
// the segment is malformed.
func (s *Set) addGolomb(body []byte, first, unaryBits uint64, order uint) (last, used uint64) {
	const malformed = ^uint64(0)
	if unaryBits > 8*uint64(len(body)) {
		return malformed, 0
	}
	count := 1
	for at := uint(0); at < uint(unaryBits); at += 56 {
		count += bits.OnesCount64(wire.Bits(body, at, min(56, uint(unaryBits)-at)))
	}
	// Each gap has as many low bits as its zeros, plus the order.
	gaps := uint64(count - 1)
	used = (2*unaryBits - gaps + gaps*uint64(order) + 7) / 8
	if count > maxGolombColors || used > uint64(len(body)) {
		return malformed, 0
	}
	// The decoder loads eight bytes at a time, so it needs that many beyond the segment.
	if used+8 > uint64(cap(body)) {
		s.padded = append(append(s.padded[:0], body[:used]...), make([]byte, 8)...)
		body = s.padded
	}
	start := len(s.colors)
	s.colors = append(s.colors, make([]uint32, count)...)
	s.colors[start] = uint32(first)
	last = decodeGolomb(s.colors[start+1:], body[:used+8], first, uint(unaryBits), order)
	if s.dense && last <= s.highest() {
		s.setBits(s.colors)
		s.colors = s.colors[:0]
	}
	return last, used
}

// decodeGolomb fills dst with the colors after color, and returns the last one, not cut to 32 bits.
func decodeGolomb(dst []uint32, body []byte, color uint64, lowAt, order uint) uint64 {
	var widths uint
	bias := uint64(1)<<order - 1
	unary, base, previous := binary.LittleEndian.Uint64(body), uint(0), uint(0)
	for i := range dst {
		for unary == 0 {
			base += 64
			unary = binary.LittleEndian.Uint64(body[base/8:])
		}
		one := base + uint(bits.TrailingZeros64(unary))
		unary &= unary - 1
		width := one - previous + order
		previous = one + 1
		widths |= width + 31
		top := uint64(1) << (width & 63)
		color += binary.LittleEndian.Uint64(body[lowAt/8:])>>(lowAt%8)&(top-1) + top - bias
		lowAt += width
		dst[i] = uint32(color)
	}
	if widths >= 64 { // some width was over 32
		return ^uint64(0)
	}
	return color
}
