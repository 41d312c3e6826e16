package intkeys

import (
	"encoding/binary"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

// Describe gives a dump what the index has in its block.
func (ix *Index) Describe(a *pager.Audit) {
	payload := int64(ix.leaves.Payload())
	for offset := int64(0); offset < ix.leaves.Size; offset += payload {
		if a.Touches(ix.leaves, offset, payload) {
			ix.describeLeaf(a, offset)
		}
	}
	if a.Concerns(ix.directory.Section()) {
		ix.directory.Describe(a, keytree.Describer{
			KeyColumns: []string{"first key"}, ValueColumns: []string{"leaf in block"},
			Key: func(start []byte) []outline.Cell {
				return []outline.Cell{outline.Key(start[:min(len(start), keySize)])}
			},
			Value: func(v keytree.Value) []outline.Cell {
				return []outline.Cell{outline.Number(ix.leaves.FirstBlock + v[0])}
			},
			Visit: func([]byte, keytree.Value) {},
		})
	}
	ix.ranks.Describe(a)
	ix.recency.Describe(a)
}

func (ix *Index) describeLeaf(a *pager.Audit, offset int64) {
	payload := int64(ix.leaves.Payload())
	l := openLeaf(a.Bytes(ix.leaves, offset, payload))
	keysBefore := l.rank + 1
	var rows [][]outline.Cell
	var set colorlist.Set
	for l.next() {
		colors, ok := colorset.Decode(&set, l.list, ix.colorLimit)
		a.Require(ok, ix.leaves, offset, malformedLeaf)
		rows = append(rows, colorset.Row(outline.Key(binary.BigEndian.AppendUint64(nil, l.key)), l.list, colors))
	}
	a.Require(!l.failed(), ix.leaves, offset, malformedLeaf)
	a.Claim(ix.leaves, offset, int64(l.size), leafRecord, func(r *outline.Record) {
		r.Note("leaf", outline.Number(offset/payload))
		r.Note("keys before", outline.Number(keysBefore))
		r.Columns = colorset.Columns("key")
		r.Rows = rows
	})
}
