package fusion

import "math/bits"

// fanOut keys have at most seven branching bits in their trie, so a sketch fits a byte with a
// bit to spare for comparing.
const fanOut = 8

// node finds a key's rank among up to fanOut keys in a constant number of word operations.
type node struct {
	mask     uint64 // the bits at which the keys' trie branches
	sketches uint64 // byte i is key i cut down to those bits
}

func newNode(count int, key func(i int) uint64) (n node) {
	for i := 1; i < count; i++ {
		n.mask |= highestBit(key(i-1) ^ key(i))
	}
	for i := range count {
		n.sketches |= n.sketch(key(i)) << (8 * i)
	}
	return n
}

func highestBit(x uint64) uint64 { return 1 << 63 >> bits.LeadingZeros64(x) }

func (n node) sketch(key uint64) (sketch uint64) {
	for i, mask := 0, n.mask; i < fanOut-1 && mask != 0; i, mask = i+1, mask&(mask-1) {
		sketch |= key >> bits.TrailingZeros64(mask) & 1 << i
	}
	return sketch
}

// sketchesBelow compares limit, which is at most 128, with all sketches in one subtraction.
func (n node) sketchesBelow(limit uint64, count int) int {
	const lows, highs = 0x0101010101010101, 0x8080808080808080
	return bits.OnesCount64(^((n.sketches | highs) - limit*lows) & (highs >> (64 - 8*count)))
}

// rank is the number of keys that are at most target.
func (n node) rank(target uint64, count int, key func(i int) uint64) int {
	// The target's sketch may sort wrongly, but it lands beside a key that shares most with it.
	near := n.sketchesBelow(n.sketch(target), count)
	parting := highestBit(min(target^key(max(near-1, 0)), target^key(min(near, count-1))))
	switch {
	case parting == 0:
		return n.sketchesBelow(n.sketch(target)+1, count)
	case target&parting != 0: // above all the keys that it leaves there
		return n.sketchesBelow(n.sketch(target^parting|(parting-1))+1, count)
	default:
		return n.sketchesBelow(n.sketch((target|parting)&^(parting-1)), count)
	}
}
