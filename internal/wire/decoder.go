// Package wire reads and writes the integers, strings and bit fields that the file is made of.
// Its readers are safe on any bytes.
package wire

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// Decoder reads fields off the front of a buffer. After a field that is cut short or out of
// range it gives zeros and reports Failed, so that a caller checks once per record.
type Decoder struct {
	data   []byte
	at     int
	failed bool
}

// NewDecoder starts at data's first byte.
func NewDecoder(data []byte) Decoder { return Decoder{data: data} }

// Failed reports whether any field so far was bad.
func (d *Decoder) Failed() bool { return d.failed }

// Fail marks the record as bad, for checks that only the caller can make.
func (d *Decoder) Fail() {
	d.failed = true
	d.at = len(d.data)
}

// Offset is the number of bytes consumed.
func (d *Decoder) Offset() int { return d.at }

// Left is the number of bytes not yet consumed.
func (d *Decoder) Left() int { return len(d.data) - d.at }

// Byte reads one byte.
func (d *Decoder) Byte() byte {
	if d.at >= len(d.data) {
		d.failed = true
		return 0
	}
	d.at++
	return d.data[d.at-1]
}

// Uvarint reads an unsigned LEB128 integer: seven bits to a byte from the lowest, with the high bit
// set on all bytes but the last. 300 is ac 02.
func (d *Decoder) Uvarint() uint64 {
	// Lengths of one to three bytes mix at random, so a branch on each would often be mispredicted.
	if d.at+4 <= len(d.data) {
		word := binary.LittleEndian.Uint32(d.data[d.at:])
		if stops := ^word & 0x80808080; stops != 0 {
			d.at += bits.TrailingZeros32(stops)/8 + 1
			return ShortUvarint(word, stops)
		}
	}
	var value uint64
	for shift := uint(0); d.at < len(d.data) && shift < 64; shift += 7 {
		b := d.data[d.at]
		d.at++
		value |= uint64(b&0x7f) << shift
		if b < 0x80 {
			return value
		}
	}
	d.Fail()
	return 0
}

// ShortUvarint decodes the Uvarint that starts a word. stops has the high bit of each byte in which
// the word lacks it, and is not zero.
func ShortUvarint(word, stops uint32) uint64 {
	word &= stops ^ (stops - 1)
	return uint64(word&0x7f | word>>1&(0x7f<<7) | word>>2&(0x7f<<14) | word>>3&(0x7f<<21))
}

// Varint reads a zigzag LEB128 integer: 0, -1, 1 and -2 are 00, 01, 02 and 03.
func (d *Decoder) Varint() int64 {
	u := d.Uvarint()
	return int64(u>>1) ^ -int64(u&1)
}

// Int reads a Uvarint that must be at most limit.
func (d *Decoder) Int(limit int) int {
	value := d.Uvarint()
	if limit < 0 || value > uint64(limit) {
		d.Fail()
		return 0
	}
	return int(value)
}

// MaxCount bounds every stored offset and count, so that sums of a few cannot overflow.
const MaxCount = math.MaxInt64 >> 12

// Count reads a Uvarint that is an offset or a count.
func (d *Decoder) Count() int64 {
	value := d.Uvarint()
	if value > MaxCount {
		d.Fail()
		return 0
	}
	return int64(value)
}

// Take returns the next n bytes, without copying them.
func (d *Decoder) Take(n int) []byte {
	if n < 0 || n > d.Left() {
		d.Fail()
		return nil
	}
	d.at += n
	return d.data[d.at-n : d.at]
}

// Bytes reads what AppendBytes wrote, without copying it.
func (d *Decoder) Bytes() []byte { return d.Take(d.Int(d.Left())) }

// AppendBytes writes a length and then the bytes: "ox" is 02 6f 78.
func AppendBytes(dst, data []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(data))), data...)
}

// AppendCount writes a non-negative number as a Uvarint.
func AppendCount[T int | int64](dst []byte, n T) []byte {
	return binary.AppendUvarint(dst, uint64(n))
}

// OneIf is how a flag is stored among counts.
func OneIf(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}
