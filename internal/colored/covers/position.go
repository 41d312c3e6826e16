package covers

// A position is a place in the preorder of the keys' trie: a label and a mark. It is stored so
// that positions order as their bytes do:
//
//	label  each byte as it is, but 00 as 00 FF and FF as FF 00
//	mark   two bytes, which sort before every longer label, or for markEnd after them
//
// The empty string is the position before all others. The six marks of the label "ab" lie in this
// order, with all longer labels between the last two:
//
//	61 62 00 01     (ab, node)
//	61 62 00 02     (ab, merged)    the union of ab, abc, ... is stored here, if it is stored
//	61 62 00 03     (ab, inside)
//	61 62 00 04     (ab, key)       the list of the key ab
//	61 62 00 05     (ab, afterKey)
//	61 62 63 00 04  (abc, key)
//	61 62 ff 01     (ab, end)
type mark [2]byte

var (
	markNode     = mark{0, 1} // before everything that starts with the label
	markMerged   = mark{0, 2} // at the item of the label's merged node
	markInside   = mark{0, 3} // within that node, before its first item
	markKey      = mark{0, 4} // at the key that equals the label
	markAfterKey = mark{0, 5}
	markEnd      = mark{0xff, 1} // after everything that starts with the label
)

var markNames = map[mark]string{
	markNode: "before", markMerged: "merged node", markInside: "inside", markKey: "at key", markAfterKey: "after key", markEnd: "after",
}

// startsLoneItem reports whether a page at this mark is one item, whose key is the position's label.
func (m mark) startsLoneItem() bool { return m == markMerged || m == markKey }

func appendPosition(dst, label []byte, m mark) []byte {
	for _, b := range label {
		dst = append(dst, b)
		if b == 0 || b == 0xff {
			dst = append(dst, ^b)
		}
	}
	return append(dst, m[0], m[1])
}

func markOf(position []byte) mark {
	if len(position) < len(mark{}) {
		return markInside
	}
	return mark(position[len(position)-len(mark{}):])
}

// splitPosition appends a position's label to dst.
func splitPosition(dst, position []byte) (label []byte, m mark) {
	end := len(position) - len(m)
	for i := 0; i < end; i++ {
		dst = append(dst, position[i])
		if position[i] == 0 || position[i] == 0xff {
			i++
		}
	}
	return dst, markOf(position)
}
