package colored

// A position is a place in the preorder of the keys' trie: a label and a mark. It is stored so
// that positions order as their bytes do:
//
//	label  each byte as it is, but 00 as 00 FF and FF as FF 00
//	mark   two bytes, which sort before every longer label, or for markEnd after them
//
// The empty string is the position before all others.
type mark [2]byte

var (
	markNode     = mark{0, 1} // before everything that starts with the label
	markMerged   = mark{0, 2} // at the item of the label's merged node
	markInside   = mark{0, 3} // within that node, before its first item
	markKey      = mark{0, 4} // at the key that equals the label
	markAfterKey = mark{0, 5}
	markEnd      = mark{0xff, 1} // after everything that starts with the label
)

func appendPosition(dst, label []byte, m mark) []byte {
	for _, b := range label {
		if dst = append(dst, b); b == 0 || b == 0xff {
			dst = append(dst, ^b)
		}
	}
	return append(dst, m[0], m[1])
}

// splitPosition appends a position's label to dst.
func splitPosition(dst, position []byte) (label []byte, m mark) {
	if len(position) < len(m) {
		return dst, markInside
	}
	end := len(position) - len(m)
	for i := 0; i < end; i++ {
		if dst = append(dst, position[i]); position[i] == 0 || position[i] == 0xff {
			i++
		}
	}
	return dst, mark(position[end:])
}
