// Package fusion is static predecessor search by Fredman and Willard's fusion trees, the paper's
// Lemma 1. A Map lies within one record, and is searched in place. A Tree is maps packed one to a
// block, so that a search of n keys reads O(log_b n) blocks.
//
// The package serves engine, which is what programs should import.
package fusion

import (
	"encoding/binary"
	"math/bits"

	"github.com/tinct/tinct/internal/wire"
)

// Entry is a key with its value.
type Entry struct{ Key, Value uint64 }

// A map is a uvarint count of entries and, unless that is zero:
//
//	lowest key, lowest value   uvarints, which the others are stored against
//	key width, value width     a byte each, in bits
//	keys, values, nodes        bit fields end to end, padded to a byte
//
// A node is a mask of the key width and 64 bits of sketches. The nodes of the bottom level take
// the keys eight at a time, those above every eighth key, and so on; the root comes first.
// A map of one or two keys has no nodes. A larger one of n keys has ⌈n/8⌉ + ⌈n/64⌉ + ... + 1.
//
// A lookup gives the value of the last key at or before its argument, or zero if there is none. "Fusion
// ranks" are a map from each of some keys to the number of them that are at most that key.
//
// The map {10: 1, 12: 2, 15: 3} is:
//
//	03 0a 01 03 02      three entries, against key 10 and value 1, in 3 and 2 bits
//	50 49 03 04 08      keys 0 2 5, values 0 1 2, the mask 0b110, and the sketches 0 1 2
//	00 00 00 00 00 00   the node's five unused sketches, and padding
const (
	maxBareKeys = 2
	maxHeadSize = 3 + 2*binary.MaxVarintLen64 + 2
	maxEntries  = 1 << 20
)

// Map is an encoded map.
type Map struct {
	count                int
	lowest               Entry
	keyWidth, valueWidth uint
	fields               []byte
}

func shapeOf(count int, lowest, highest Entry) Map {
	return Map{
		count: count, lowest: lowest,
		keyWidth: uint(bits.Len64(highest.Key - lowest.Key)), valueWidth: uint(bits.Len64(highest.Value - lowest.Value)),
	}
}

// rootStride is the distance between the root's keys, or zero for a bare map.
func (m *Map) rootStride() int {
	if m.count <= maxBareKeys {
		return 0
	}
	stride := 1
	for stride*fanOut < m.count {
		stride *= fanOut
	}
	return stride
}

func (m *Map) nodesAt(stride int) int { return (m.count-1)/(stride*fanOut) + 1 }

func (m *Map) nodeOffset(number int) uint {
	return uint(m.count)*(m.keyWidth+m.valueWidth) + uint(number)*(m.keyWidth+64)
}

func (m *Map) fieldBytes() int {
	nodes := 0
	for stride := m.rootStride(); stride > 0; stride /= fanOut {
		nodes += m.nodesAt(stride)
	}
	return int((m.nodeOffset(nodes) + 7) / 8)
}

func (m *Map) nodeSize(first, stride int) int { return min((m.count-first-1)/stride+1, fanOut) }

// Append encodes entries whose keys are distinct and rise.
func Append(dst []byte, entries []Entry) []byte {
	dst = wire.AppendCount(dst, len(entries))
	if len(entries) == 0 {
		return dst
	}
	lowest, highest := entries[0], entries[len(entries)-1]
	for _, e := range entries {
		lowest.Value = min(lowest.Value, e.Value)
		highest.Value = max(highest.Value, e.Value)
	}
	m := shapeOf(len(entries), lowest, highest)
	dst = binary.AppendUvarint(dst, lowest.Key)
	dst = binary.AppendUvarint(dst, lowest.Value)
	w := wire.BitWriter{Bytes: append(dst, byte(m.keyWidth), byte(m.valueWidth))}
	for _, e := range entries {
		w.Write(e.Key-lowest.Key, m.keyWidth)
	}
	for _, e := range entries {
		w.Write(e.Value-lowest.Value, m.valueWidth)
	}
	for stride := m.rootStride(); stride > 0; stride /= fanOut {
		for first := 0; first < m.count; first += stride * fanOut {
			n := newNode(m.nodeSize(first, stride), func(i int) uint64 { return entries[first+i*stride].Key - lowest.Key })
			w.Write(n.mask, m.keyWidth)
			w.Write(n.sketches, 64)
		}
	}
	return w.Flush()
}

// AppendRanks encodes count keys in rising order, which may repeat, so that Floor gives the number
// of them that are at most its argument.
func AppendRanks(dst []byte, count int, key func(i int) uint64) []byte {
	entries := make([]Entry, 0, count)
	for i := range count {
		if i+1 == count || key(i+1) != key(i) {
			entries = append(entries, Entry{key(i), uint64(i + 1)})
		}
	}
	return Append(dst, entries)
}

// Next frames the map at the front of d.
func Next(d *wire.Decoder) (m Map) {
	m.count = d.Int(maxEntries)
	if m.count == 0 {
		return m
	}
	m.lowest.Key = d.Uvarint()
	m.lowest.Value = d.Uvarint()
	m.keyWidth = uint(d.Int(64))
	m.valueWidth = uint(d.Int(64))
	m.fields = d.Take(m.fieldBytes())
	return m
}

func (m *Map) key(i int) uint64 { return wire.Bits(m.fields, uint(i)*m.keyWidth, m.keyWidth) }

func (m *Map) value(i int) uint64 {
	return m.lowest.Value + wire.Bits(m.fields, uint(m.count)*m.keyWidth+uint(i)*m.valueWidth, m.valueWidth)
}

// Entries lists the map in key order.
func (m *Map) Entries() []Entry {
	entries := make([]Entry, m.count)
	for i := range entries {
		entries[i] = Entry{m.lowest.Key + m.key(i), m.value(i)}
	}
	return entries
}

// Floor is the value of the greatest key that is at most target, or zero if there is none.
func (m *Map) Floor(target uint64) uint64 {
	if m.count == 0 || target < m.lowest.Key {
		return 0
	}
	target -= m.lowest.Key
	if target >= m.key(m.count-1) {
		return m.value(m.count - 1)
	}
	first := 0      // the first key under the current node
	nodesAbove := 0 // in the levels passed
	for stride := m.rootStride(); stride > 0; stride /= fanOut {
		at := m.nodeOffset(nodesAbove + first/(stride*fanOut))
		n := node{wire.Bits(m.fields, at, m.keyWidth), wire.Bits(m.fields, at+m.keyWidth, 64)}
		rank := n.rank(target, m.nodeSize(first, stride), func(i int) uint64 { return m.key(first + i*stride) })
		first += max(rank-1, 0) * stride
		nodesAbove += m.nodesAt(stride)
	}
	return m.value(first)
}

// Lower is the value of the greatest key below target, or zero if there is none.
func (m *Map) Lower(target uint64) uint64 {
	if target == 0 {
		return 0
	}
	return m.Floor(target - 1)
}
