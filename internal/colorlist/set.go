package colorlist

import (
	"math"
	"math/bits"
	"slices"

	"github.com/tinct/tinct/internal/wire"
)

// Set is a union of colors. Its zero value is empty, and it keeps its buffers across Reset.
//
// It gathers colors in a slice and sorts them when asked, so that a small answer never touches a
// bit for each possible color. After Expect it turns to a bitmap where that is cheaper.
type Set struct {
	colors     []uint32
	settled    int // this many at the front are distinct and in order
	dense      bool
	bits       []byte // all zero when not dense
	limit      uint64 // colors are below this; zero for no limit
	spare      []uint32
	containers []container
	ones       []uint16
	padded     []byte
	packing    *onesBuffers
}

// Reset empties the set.
func (s *Set) Reset() {
	if s.dense {
		clear(s.bits)
	}
	s.colors, s.settled, s.dense, s.limit = s.colors[:0], 0, false, 0
}

// Expect empties the set, for about listBytes of lists whose colors are all below limit.
func (s *Set) Expect(limit, listBytes int64) {
	s.Reset()
	s.limit = uint64(limit)
	if worthBitmap(s.limit, int(listBytes)) {
		s.turnDense()
	}
}

func (s *Set) turnDense() {
	s.bits = wire.Resize(s.bits, int((s.limit+7)/8+vectorBytes-1)/vectorBytes*vectorBytes)
	setBits(s.bits, s.colors)
	s.colors, s.settled, s.dense = s.colors[:0], 0, true
}

// expectMore turns to the bitmap before count more colors make the slice the larger of the two.
func (s *Set) expectMore(count uint64) {
	if !s.dense && s.limit > 0 && uint64(len(s.colors))+count > s.limit/32 {
		s.turnDense()
	}
}

// worthBitmap weighs clearing and scanning a bitmap of span bits against sorting count colors.
// Past the processor's cache the bitmap must also be no larger than the sort's buffers.
func worthBitmap(span uint64, count int) bool {
	words := (span + 63) / 64
	return words > 0 && (words <= uint64(count) || words <= 32*uint64(count) && words <= 1<<15)
}

func (s *Set) highest() uint64 { return min(s.limit-1, math.MaxUint32) }

// Add adds colors, in any order. They must be below the limit given to Expect.
func (s *Set) Add(colors []uint32) {
	if s.makeRoom(); s.dense {
		setBits(s.bits, colors)
	} else {
		s.colors = append(s.colors, colors...)
	}
}

// AddOne adds a color, and reports whether it was below the limit.
func (s *Set) AddOne(color uint64) bool {
	if color > s.highest() {
		return false
	}
	if s.dense {
		s.bits[color/8] |= 1 << (color % 8)
	} else {
		s.colors = append(s.colors, uint32(color))
	}
	return true
}

// makeRoom drops repeats now and then, so that memory follows the union and not the sum.
func (s *Set) makeRoom() {
	if s.expectMore(0); len(s.colors) > 2*s.settled+1<<16 {
		s.Sorted()
	}
}

// Sorted gives the colors in rising order. They are good until the set changes.
func (s *Set) Sorted() []uint32 {
	if s.dense {
		// Grown in steps, the slice would leave several times its size as garbage.
		s.colors = slices.Grow(s.colors[:0], countOnes(s.bits))
		s.drainBits(0)
	} else if !rising(s.colors[max(s.settled-1, 0):]) {
		s.sort()
	}
	s.settled = len(s.colors)
	return s.colors
}

func rising(colors []uint32) bool {
	for i := 1; i < len(colors); i++ {
		if colors[i] <= colors[i-1] {
			return false
		}
	}
	return true
}

func (s *Set) sort() {
	lowest, highest := slices.Min(s.colors), slices.Max(s.colors)
	switch span := uint64(highest-lowest) + 1; {
	case worthBitmap(span, len(s.colors)):
		s.bits = wire.Resize(s.bits, int(highest/8-lowest/8)+1)
		for _, color := range s.colors {
			s.bits[color/8-lowest/8] |= 1 << (color % 8)
		}
		s.drainBits(uint64(lowest / 8))
		return
	case len(s.colors) < 64:
		slices.Sort(s.colors)
	default:
		s.radixSort(bits.Len32(highest))
	}
	s.colors = slices.Compact(s.colors)
}

func (s *Set) radixSort(width int) {
	s.spare = wire.Resize(s.spare, len(s.colors))
	for shift := 0; shift < width; shift += 8 {
		var next [256]int
		for _, color := range s.colors {
			next[byte(color>>shift)]++
		}
		total := 0
		for digit, count := range next {
			next[digit], total = total, total+count
		}
		for _, color := range s.colors {
			s.spare[next[byte(color>>shift)]] = color
			next[byte(color>>shift)]++
		}
		s.colors, s.spare = s.spare, s.colors
	}
}

// drainBits moves the colors from the bitmap, whose first byte stands for those from 8*at.
func (s *Set) drainBits(at uint64) {
	s.colors, s.dense = s.colors[:0], false
	s.addBitmap(s.bits, at)
	clear(s.bits)
}
