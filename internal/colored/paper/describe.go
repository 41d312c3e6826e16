package paper

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

// Describe gives a dump what the index has in its block.
func (ix *Index) Describe(a *pager.Audit) {
	ix.keys.Describe(a)
	ix.prefixes.describe(a)
	ix.reduction.describe(a)
}

func (t *prefixTable) describe(a *pager.Audit) {
	a.Claim(t.keys, 0, t.keys.Size, keysRecord, nil)
	payload := int64(t.table.Payload())
	for offset := int64(0); offset < t.table.Size; offset += payload {
		if a.Touches(t.table, offset, payload) {
			t.describeBucket(a, offset)
		}
	}
}

func (t *prefixTable) describeBucket(a *pager.Audit, offset int64) {
	data := a.Bytes(t.table, offset, int64(t.table.Payload()))
	if !a.OK() {
		return
	}
	entries, ok := bucketEntries(data)
	a.Require(ok, t.table, offset, "a block has too many entries")
	a.Claim(t.table, offset, int64(bucketHeadSize+len(entries)), bucketRecord, func(r *outline.Record) {
		r.Head("hash", "prefix", "common length", "first rank", "end rank")
		for fields := range slices.Chunk(entries, prefixEntrySize) {
			e := prefixEntryIn(fields)
			r.Row(outline.Text(fmt.Sprintf("%016x", e.hash)), outline.Key(a.Bytes(t.keys, e.keyOffset, int64(e.length))),
				outline.Number(e.common), outline.Number(e.First), outline.Number(e.End))
		}
	})
}

func (p *reduction) describe(a *pager.Audit) {
	a.ClaimTable(p.counts, pairCountSize, countsRecord, func(int64, []byte) {}, func(r *outline.Record, rank int64, entry []byte) {
		r.Head("rank", "pairs before it")
		r.Row(outline.Number(rank), outline.Number(binary.LittleEndian.Uint64(entry)))
	})
	p.points.Audit(a)
}
