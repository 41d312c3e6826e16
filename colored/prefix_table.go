package colored

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"sort"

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
//	uint64  the prefix's hash, as extendHash makes it from zero
//	uint16  its length
//	uint16  the length of the longest prefix that its keys share
//	uint32  the rank of its first key
//	uint32  the number of its keys
//	uint48  the offset of its first key in the second section
//
// The second has the keys end to end, to check a hit against. Its parameter is the longest one's length.
const (
	prefixTableSection = "prefix-table"
	prefixKeysSection  = "prefix-keys"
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
	Interval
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
		Interval{first, first + int64(le.Uint32(fields[16:]))}, int64(wire.Word(fields[:prefixEntrySize], 20)),
	}
}

type prefixTableWriter struct {
	space       *scratch.Space
	table, keys *pager.SectionWriter
	trie        trieWalk[prefixEntry]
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
	w.trie.join = func(parent, child *prefixEntry) { parent.End = child.End }
	w.trie.close = func(label []byte, parentDepth int, e *prefixEntry) (err error) {
		e.common = len(label)
		for e.length = parentDepth + 1; e.length <= e.common && err == nil; e.length++ {
			e.hash = w.hashes[e.length]
			// The whole entry is the sort key, so that even equal hashes come in one order.
			w.record = e.append(w.record[:0])
			binary.BigEndian.PutUint64(w.record, e.hash)
			err = w.entries.Add(w.record, nil)
		}
		return err
	}
	return w
}

func (w *prefixTableWriter) add(k keyList) error {
	shared, err := w.trie.advance(k.key)
	w.hashes = w.hashes[:shared+1]
	for i, b := range k.key[shared:] {
		w.hashes = append(w.hashes, extendHash(w.hashes[shared+i], b))
	}
	w.trie.push(k.key, prefixEntry{Interval: Interval{k.rank, k.rank + 1}, keyOffset: w.keys.Len()})
	w.keys.Append(k.key)
	w.longestKey = max(w.longestKey, len(k.key))
	return err
}

func (w *prefixTableWriter) finish(ctx context.Context) error {
	w.keys.Params = wire.AppendCount(nil, w.longestKey)
	if err := w.trie.finish(); err != nil {
		return err
	}
	sorted := w.space.Spool(scanChunk)
	defer sorted.Release()
	capacity := int64(w.table.Payload()-2) / prefixEntrySize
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

type prefixTable struct {
	table, keys *pager.Section
	width       uint64
	longestKey  int64
}

func openPrefixTable(file *pager.File) (t *prefixTable, err error) {
	t = new(prefixTable)
	if t.keys, err = file.Section(prefixKeysSection); err != nil {
		return nil, err
	}
	if err := t.keys.Params(func(d *wire.Decoder) { t.longestKey = d.Count() }); err != nil {
		return nil, err
	}
	if t.table, err = file.Section(prefixTableSection); err != nil {
		return nil, err
	}
	return t, t.table.Params(func(d *wire.Decoder) {
		if t.width = d.Uvarint(); t.width == 0 {
			d.Fail()
		}
	})
}

// findBlocks is the most blocks that find reads, unless two prefixes share a length and a 64-bit hash.
func (t *prefixTable) findBlocks() int64 { return 3 + t.longestKey/int64(t.keys.Payload()) }

func bucketEntries(block []byte) (entries []byte, ok bool) {
	d := wire.NewDecoder(block[2:])
	entries = d.Take(int(binary.LittleEndian.Uint16(block)) * prefixEntrySize)
	return entries, !d.Failed()
}

// find gives the ranks of the keys that start with prefix, and what they all start with, in w.key.
func (t *prefixTable) find(r *pager.Reader, w *workspace, prefix []byte) (found Interval, common []byte, err error) {
	var hash uint64
	for _, b := range prefix {
		hash = extendHash(hash, b)
	}
	if hash/t.width >= uint64(t.table.Blocks()) {
		return found, nil, nil
	}
	offset := int64(hash/t.width) * int64(t.table.Payload())
	if w.data, err = r.Read(w.data, t.table, offset, int64(t.table.Payload()), "prefix table"); err != nil {
		return found, nil, err
	}
	entries, ok := bucketEntries(w.data)
	if !ok {
		return found, nil, t.table.Corrupt(offset, "a block has too many entries")
	}
	first := sort.Search(len(entries)/prefixEntrySize, func(i int) bool { return wire.Word(entries, uint(i*prefixEntrySize)) >= hash })
	for entries = entries[first*prefixEntrySize:]; len(entries) > 0 && wire.Word(entries, 0) == hash; entries = entries[prefixEntrySize:] {
		if e := prefixEntryIn(entries); e.length == len(prefix) {
			if w.key, err = r.Read(w.key, t.keys, e.keyOffset, int64(e.common), "key to check"); err != nil || bytes.HasPrefix(w.key, prefix) {
				return e.Interval, w.key, err
			}
		}
	}
	return found, nil, nil
}
