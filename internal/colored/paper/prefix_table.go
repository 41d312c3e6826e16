package paper

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/trie"
	"github.com/tinct/tinct/internal/extsort"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// The prefix table gives Theorem 3's answers in O(1) reads, though in space that is linear in the
// keys' bytes and not in their number. It is two sections.
//
// The first is a hash table of every distinct prefix of the keys, perfect at the level of blocks:
// hash h is in block h/width, and the parameter is that uvarint width, the widest at which no block
// overflows. A block is a uint16 count and then entries by rising hash:
//
//	uint64  the prefix's hash: extendHash below, applied to each byte in turn, from zero
//	uint16  its length
//	uint16  the length of the longest prefix that its keys share
//	uint32  the rank of its first key
//	uint32  the number of its keys
//	uint48  the offset of its first key in the second section
//
// The second has the keys end to end, to check a hit against. Its parameter is the longest one's length.
//
// With the keys car, cart and cat, the entry of the prefix "c" is:
//
//	32 70 6d cf 61 0e 3f 63  its hash
//	01 00  02 00             its length, and that of "ca"
//	00 00 00 00  03 00 00 00 from rank 0, three keys
//	00 00 00 00 00 00        at the start of "carcartcat"
const (
	prefixTableSection = "prefix-table"
	prefixKeysSection  = "prefix-keys"
	bucketHeadSize     = 2
	hashSize           = 8
	prefixEntrySize    = 26
)

func extendHash(hash uint64, b byte) uint64 {
	hash = (hash + uint64(b) + 1) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>32) * 0xd6e8feb86659fd93
	return hash ^ hash>>32
}

type prefixEntry struct {
	hash           uint64
	length, common int
	keyed.Interval
	keyOffset int64
}

func (e *prefixEntry) append(dst []byte) []byte {
	le := binary.LittleEndian
	dst = le.AppendUint16(le.AppendUint16(le.AppendUint64(dst, e.hash), uint16(e.length)), uint16(e.common))
	dst = le.AppendUint64(le.AppendUint32(le.AppendUint32(dst, uint32(e.First)), uint32(e.End-e.First)), uint64(e.keyOffset))
	return dst[:len(dst)-2]
}

func prefixEntryIn(fields []byte) prefixEntry {
	le := binary.LittleEndian
	first := int64(le.Uint32(fields[12:]))
	return prefixEntry{
		le.Uint64(fields), int(le.Uint16(fields[8:])), int(le.Uint16(fields[10:])),
		keyed.Interval{First: first, End: first + int64(le.Uint32(fields[16:]))}, int64(wire.Word(fields[:prefixEntrySize], 20)),
	}
}

const scanChunk = 64 << 10

type prefixTableWriter struct {
	space       *scratch.Space
	table, keys *pager.SectionWriter
	trie        trie.Walk[prefixEntry]
	hashes      []uint64 // of each prefix of the last key
	entries     *extsort.Sorter
	longestKey  int
	record      []byte
}

func newPrefixTableWriter(file *pager.Writer, memory int) *prefixTableWriter {
	w := &prefixTableWriter{
		space: file.Space(), table: file.Section(prefixTableSection), keys: file.Section(prefixKeysSection),
		hashes: []uint64{0}, entries: extsort.NewSorter(file.Space(), memory),
	}
	w.trie.Join = func(parent, child *prefixEntry) { parent.End = child.End }
	w.trie.Close = w.addPrefixes
	return w
}

// addPrefixes adds an entry for each prefix that ends on the edge into a node.
func (w *prefixTableWriter) addPrefixes(label []byte, parentDepth int, e *prefixEntry) error {
	e.common = len(label)
	for e.length = parentDepth + 1; e.length <= e.common; e.length++ {
		e.hash = w.hashes[e.length]
		// The whole entry is the sort key, so that even equal hashes come in one order.
		w.record = e.append(w.record[:0])
		binary.BigEndian.PutUint64(w.record, e.hash)
		if err := w.entries.Add(w.record, nil); err != nil {
			return err
		}
	}
	return nil
}

func (w *prefixTableWriter) add(k keyed.List) error {
	shared, err := w.trie.Advance(k.Key)
	if err != nil {
		return err
	}
	w.hashes = w.hashes[:shared+1]
	for i, b := range k.Key[shared:] {
		w.hashes = append(w.hashes, extendHash(w.hashes[shared+i], b))
	}
	w.trie.Push(k.Key, prefixEntry{Interval: keyed.Interval{First: k.Rank, End: k.Rank + 1}, keyOffset: w.keys.Len()})
	w.keys.Append(k.Key)
	w.longestKey = max(w.longestKey, len(k.Key))
	return nil
}

func (w *prefixTableWriter) finish(ctx context.Context) error {
	w.keys.Params = wire.AppendCount(nil, w.longestKey)
	if err := w.trie.Finish(); err != nil {
		return err
	}
	sorted := w.space.Spool(scanChunk)
	defer sorted.Release()
	capacity := int64(w.table.Payload()-bucketHeadSize) / prefixEntrySize
	recent, width, count := make([]uint64, capacity), uint64(math.MaxUint64), int64(0)
	err := w.entries.Drain(ctx, func(record, _ []byte) error {
		hash := binary.BigEndian.Uint64(record)
		if count >= capacity {
			width = min(width, hash-recent[count%capacity])
		}
		recent[count%capacity] = hash
		count++
		sorted.Append(append(binary.LittleEndian.AppendUint64(w.record[:0], hash), record[hashSize:]...))
		return nil
	})
	if err != nil {
		return err
	}
	// Only keys that were made to collide come near this.
	if width == 0 || math.MaxUint64/width > uint64(count)+1 {
		return fault.Invalid("the keys' prefixes collide in the paper layout's hash table; use the default layout")
	}
	w.table.Params = binary.AppendUvarint(nil, width)
	return w.writeBlocks(ctx, sorted, width)
}

func (w *prefixTableWriter) writeBlocks(ctx context.Context, sorted *scratch.Spool, width uint64) error {
	var entries []byte
	flushUpTo := func(block uint64) {
		for uint64(w.table.Len()) < block*uint64(w.table.Payload()) {
			w.table.Append(binary.LittleEndian.AppendUint16(w.record[:0], uint16(len(entries)/prefixEntrySize)))
			w.table.Append(entries)
			w.table.Align()
			entries = entries[:0]
		}
	}
	var block uint64
	for scanner := sorted.Scan(0, sorted.Len(), scanChunk); !scanner.Done(); {
		entry, err := scanner.Take(prefixEntrySize)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		block = wire.Word(entry, 0) / width
		flushUpTo(block)
		entries = append(entries, entry...)
	}
	flushUpTo(block + 1)
	return nil
}

func (w *prefixTableWriter) close() { w.entries.Close() }
