// Package keytree is a static B-tree from byte strings to a few numbers each, searched by
// predecessor. Its upper levels, and in most files all of them, stay in memory after Open;
// a search costs one round for each level that does not.
package keytree

import (
	"bytes"
	"encoding/binary"

	"github.com/tinct/tinct/internal/wire"
)

// Value is what a key maps to. In an inner node it is a child's offset and size.
type Value [3]int64

// The section holds the leaves in key order, then each level above them; the root is last.
// Its parameters are a uvarint count of levels, then for each level, the leaves first, three
// uvarints: its start, its end, and the size of its largest node.
//
// How many numbers a leaf's values have is up to the tree's owner. An inner node maps each child's
// first key to two: the child's offset and size. The first key of a tree is empty.
//
// A node touches as few blocks as it can. Its entries come in groups of 8 that each start afresh:
//
//	entry    a front-coded key, then each of the value's numbers as a zigzag varint difference
//	         from the entry before, except that the first of a group has nothing before it
//	groups   a uint16 offset for each group, then their uint16 count
//
// A leaf that maps "" to (0, 0), "ab" to (0, 5) and "ac" to (5, 3) is:
//
//	00        00 00   ""
//	02 61 62  00 0a   "ab", +0, +5
//	11 63     0a 03   "ac", +5, -2
//	00 00     01 00   one group, at offset 0
const (
	groupSize = 8
	// maxNodeSize keeps offsets in 16 bits and roots small. Only long keys make a node larger.
	maxNodeSize = 16 << 10
)

type nodeWriter struct {
	width    int
	entries  []byte
	groups   []byte
	count    int
	firstKey []byte
	key      []byte
	value    Value
}

// add appends an entry, unless that takes a node of two or more entries beyond limit bytes.
func (w *nodeWriter) add(key []byte, value Value, limit int) bool {
	start := len(w.entries)
	fresh := w.count%groupSize == 0
	if fresh {
		w.key = w.key[:0]
		w.value = Value{}
	}
	w.entries = wire.AppendKey(w.entries, key, wire.SharedLen(key, w.key))
	for i := range w.width {
		w.entries = binary.AppendVarint(w.entries, value[i]-w.value[i])
	}
	if w.count >= 2 && len(w.entries)+len(w.groups)+4 > limit {
		w.entries = w.entries[:start]
		return false
	}
	if fresh {
		w.groups = binary.LittleEndian.AppendUint16(w.groups, uint16(start))
	}
	w.count++
	if w.count == 1 {
		w.firstKey = append(w.firstKey[:0], key...)
	}
	w.key = append(w.key[:0], key...)
	w.value = value
	return true
}

// finish returns the node, which is good until the next add.
func (w *nodeWriter) finish() []byte {
	node := binary.LittleEndian.AppendUint16(append(w.entries, w.groups...), uint16(len(w.groups)/2))
	w.entries = node[:0]
	w.groups = w.groups[:0]
	w.count = 0
	return node
}

// node is an open node, standing on one of its entries.
type node struct {
	offset          int64
	width           int
	entries, groups []byte
	rest            wire.Decoder // the entries after the current one
	index           int          // of the next entry
	key             []byte
	value           Value
	data            []byte
	buffer          []byte // holds data when that is not pinned
}

func (n *node) open() bool {
	data := n.data
	if len(data) < 2 {
		return false
	}
	end := len(data) - 2
	start := end - 2*int(binary.LittleEndian.Uint16(data[end:]))
	if start <= 0 || start == end {
		return false
	}
	n.entries, n.groups = data[:start], data[start:end]
	n.rest = wire.NewDecoder(n.entries)
	n.index = 0
	return true
}

func (n *node) group(i int) wire.Decoder {
	d := wire.NewDecoder(n.entries)
	d.Take(int(binary.LittleEndian.Uint16(n.groups[2*i:])))
	return d
}

// step moves to the next entry, and reports whether it is well formed.
func (n *node) step() bool {
	if n.index%groupSize == 0 {
		n.key = n.key[:0]
		n.value = Value{}
	}
	n.index++
	n.key = n.rest.Key(n.key)
	for i := range n.width {
		n.value[i] += n.rest.Varint()
		if uint64(n.value[i]) > wire.MaxCount {
			n.rest.Fail()
		}
	}
	return !n.rest.Failed()
}

// seek moves to the last entry whose key is at most key, or else to the first entry.
func (n *node) seek(key []byte) bool {
	low, high := 0, len(n.groups)/2
	for high-low > 1 {
		middle := (low + high) / 2
		d := n.group(middle)
		if _, first := d.KeyParts(); bytes.Compare(first, key) <= 0 {
			low = middle
		} else {
			high = middle
		}
	}
	n.rest = n.group(low)
	n.index = low * groupSize
	for n.step() {
		if n.index%groupSize == 0 || n.standsAt(key) {
			return true
		}
	}
	return false
}

// standsAt reports whether the next entry, if any, is past a key that the current one is not past.
func (n *node) standsAt(key []byte) bool {
	if n.rest.Left() == 0 {
		return true
	}
	ahead := n.rest
	shared, suffix := ahead.KeyParts()
	// If the next one agrees with the current one for longer than key does, it is below key too.
	return shared <= wire.SharedLen(n.key, key) && bytes.Compare(suffix, key[shared:]) > 0
}

// follow spares a search for key where another has ended on the right entry of the same node, as
// the two ends of a short range mostly do.
func (n *node) follow(other *node, key []byte) bool {
	if other.offset != n.offset || len(other.data) != len(n.data) || bytes.Compare(other.key, key) > 0 || !other.standsAt(key) {
		return false
	}
	n.rest.Take(other.rest.Offset())
	n.index = other.index
	n.key = append(n.key[:0], other.key...)
	n.value = other.value
	return true
}

// each stands on every entry in turn, and reports whether they and their groups are well formed.
func (n *node) each(visit func()) bool {
	if !n.open() {
		return false
	}
	for n.rest.Left() > 0 {
		if group := n.index / groupSize; n.index%groupSize == 0 {
			if 2*group == len(n.groups) {
				return false
			}
			if start := n.group(group); start.Offset() != n.rest.Offset() {
				return false
			}
		}
		if !n.step() {
			return false
		}
		visit()
	}
	return (n.index+groupSize-1)/groupSize == len(n.groups)/2
}
