//go:build !purego

package colorlist

import "golang.org/x/sys/cpu"

var hasAVX512 = cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI && cpu.X86.HasAVX512VBMI2 &&
	cpu.X86.HasAVX512VPOPCNTDQ && cpu.X86.HasBMI2

// listOnes needs room in dst for its result and onesSlack entries more.
func listOnes(dst []uint16, bitmap []byte, base uint16) (count int) {
	whole := len(bitmap) &^ 7
	if !hasAVX512 || whole == 0 {
		return listOnesPortable(dst, bitmap, base)
	}
	count = listOnesAVX512(&dst[0], &bitmap[0], whole/8, uint64(base))
	return count + listOnesPortable(dst[count:], bitmap[whole:], base+uint16(8*whole))
}

func countOnes(bitmap []byte) int {
	whole := len(bitmap) &^ 63
	if !hasAVX512 || whole == 0 {
		return countOnesPortable(bitmap)
	}
	return countOnesAVX512(&bitmap[0], whole/64) + countOnesPortable(bitmap[whole:])
}

// sumGaps needs onesSlack spare entries after ends, and golombSlack bytes after the segment.
func sumGaps(dst []uint32, ends []uint16, body []byte, color uint64, lowAt, order uint) uint64 {
	if hasAVX512 && len(dst) > 0 {
		if last, ok := sumGapsAVX512(&dst[0], len(dst), &ends[0], &body[0], color, lowAt, order); ok {
			return last
		}
	}
	return sumGapsPortable(dst, ends, body, color, lowAt, order)
}

//go:noescape
func listOnesAVX512(dst *uint16, bitmap *byte, words int, base uint64) int

//go:noescape
func countOnesAVX512(bitmap *byte, vectors int) int

// sumGapsAVX512 is not ok if a gap has more than 25 low bits, which would not fit a lane.
//
//go:noescape
func sumGapsAVX512(dst *uint32, count int, ends *uint16, body *byte, color uint64, lowAt, order uint) (last uint64, ok bool)
