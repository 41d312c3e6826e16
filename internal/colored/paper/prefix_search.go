package paper

import (
	"bytes"
	"encoding/binary"
	"sort"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

type prefixTable struct {
	table, keys *pager.Section
	width       uint64
	longestKey  int64
}

func openPrefixTable(file *pager.File) (*prefixTable, error) {
	keys, err := file.Section(prefixKeysSection)
	if err != nil {
		return nil, err
	}
	table, err := file.Section(prefixTableSection)
	if err != nil {
		return nil, err
	}
	t := &prefixTable{table: table, keys: keys}
	if err := keys.Params(func(d *wire.Decoder) { t.longestKey = d.Count() }); err != nil {
		return nil, err
	}
	return t, table.Params(func(d *wire.Decoder) {
		t.width = d.Uvarint()
		if t.width == 0 {
			d.Fail()
		}
	})
}

// findBlocks is the most blocks that find reads, unless two prefixes share a length and a 64-bit hash.
func (t *prefixTable) findBlocks() int64 { return 3 + t.longestKey/int64(t.keys.Payload()) }

func bucketEntries(block []byte) (entries []byte, ok bool) {
	d := wire.NewDecoder(block[bucketHeadSize:])
	entries = d.Take(int(binary.LittleEndian.Uint16(block)) * prefixEntrySize)
	return entries, !d.Failed()
}

// find gives the ranks of the keys that start with prefix, and what they all start with, in w.key.
func (t *prefixTable) find(r *pager.Reader, w *workspace, prefix []byte) (found keyed.Interval, common []byte, err error) {
	var hash uint64
	for _, b := range prefix {
		hash = extendHash(hash, b)
	}
	if hash/t.width >= uint64(t.table.Blocks()) {
		return found, nil, nil
	}
	offset := int64(hash/t.width) * int64(t.table.Payload())
	w.data, err = r.Read(w.data, t.table, offset, int64(t.table.Payload()), "prefix table")
	if err != nil {
		return found, nil, err
	}
	entries, ok := bucketEntries(w.data)
	if !ok {
		return found, nil, t.table.Corrupt(offset, "a block has too many entries")
	}
	first := sort.Search(len(entries)/prefixEntrySize, func(i int) bool { return wire.Word(entries, uint(i*prefixEntrySize)) >= hash })
	for entries = entries[first*prefixEntrySize:]; len(entries) > 0 && wire.Word(entries, 0) == hash; entries = entries[prefixEntrySize:] {
		e := prefixEntryIn(entries)
		if e.length != len(prefix) {
			continue
		}
		w.key, err = r.Read(w.key, t.keys, e.keyOffset, int64(e.common), "key to check")
		if err != nil {
			return found, nil, err
		}
		if bytes.HasPrefix(w.key, prefix) {
			return e.Interval, w.key, nil
		}
	}
	return found, nil, nil
}
