package paper

import (
	"encoding/binary"
	"slices"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/pager"
)

const (
	keysRecord   = "keys end to end"
	bucketRecord = "hash block"
	countsRecord = "pair counts"
)

// Check verifies the index, and that it holds what the header states.
func (ix *Index) Check(a *pager.Audit, stated keyed.Totals) {
	// An empty list takes one byte.
	ix.keys.Check(a, keyed.Totals{Keys: stated.Keys, ListBytes: stated.Keys})
	ix.prefixes.check(a, stated.Keys)
	ix.reduction.check(a, stated)
}

func (t *prefixTable) check(a *pager.Audit, keys int64) {
	const broken = "an entry is out of order, out of range or in the wrong block"
	a.Claim(t.keys, 0, t.keys.Size, keysRecord, nil)
	payload := int64(t.table.Payload())
	for block := range t.table.Blocks() {
		offset := block * payload
		data := a.Bytes(t.table, offset, payload)
		if !a.OK() {
			return
		}
		entries, ok := bucketEntries(data)
		a.Require(ok, t.table, offset, broken)
		var lastHash uint64
		for fields := range slices.Chunk(entries, prefixEntrySize) {
			e := prefixEntryIn(fields)
			inPlace := e.hash >= lastHash && e.hash/t.width == uint64(block)
			hasKeys := e.First < e.End && e.End <= keys
			withinKey := e.length <= e.common && int64(e.common) <= min(t.longestKey, t.keys.Size-e.keyOffset)
			a.Require(inPlace && hasKeys && withinKey, t.table, offset, broken)
			lastHash = e.hash
		}
		a.Claim(t.table, offset, int64(bucketHeadSize+len(entries)), bucketRecord, nil)
	}
}

func (p *reduction) check(a *pager.Audit, stated keyed.Totals) {
	var last uint64
	a.ClaimTable(p.counts, pairCountSize, countsRecord, func(rank int64, entry []byte) {
		count := binary.LittleEndian.Uint64(entry)
		a.Require(count >= last && (rank > 0 || count == 0), p.counts, p.countOffset(rank), "the counts do not rise from zero")
		last = count
	}, nil)
	oneForEachKey := p.counts.Size == p.countOffset(stated.Keys)+pairCountSize
	a.Require(oneForEachKey && int64(last) == stated.Pairs && p.points.Count() == stated.Pairs, p.counts, 0, keyed.Miscounted)
	highest := p.points.Audit(a)
	a.Require(stated.Pairs == 0 || highest < uint64(p.colorLimit), p.counts, 0, "a point has an id that is no color")
}
