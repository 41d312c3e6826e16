package relaxation

import (
	"fmt"

	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

// Describe gives a dump what the taxonomy has in its block.
func (ix *Index) Describe(a *pager.Audit) {
	ix.covers.Describe(a)
	if !a.Concerns(ix.nodes, ix.ids.Section()) {
		return
	}
	ix.ids.Describe(a, keytree.Describer{
		KeyColumns: []string{"term"}, ValueColumns: []string{"node in block"},
		Key:   func(key []byte) []outline.Cell { return []outline.Cell{outline.Text(string(key[min(len(key), 1):]))} },
		Value: func(v keytree.Value) []outline.Cell { return []outline.Cell{outline.Number(ix.nodes.BlockAt(v[0]))} },
		Visit: func(key []byte, value keytree.Value) {
			if p := placeOf(value); len(key) > 0 && a.Touches(ix.nodes, p.offset, p.size) {
				ix.describeNode(a, p)
			}
		},
	})
}

func (ix *Index) describeNode(a *pager.Audit, p place) {
	n, ok := decodeNode(a.Bytes(ix.nodes, p.offset, p.size))
	a.Require(ok, ix.nodes, p.offset, malformedNode)
	a.Claim(ix.nodes, p.offset, p.size, nodeRecord, func(r *outline.Record) {
		r.Note("term", outline.Text(string(n.name)))
		r.Note("path", outline.Text(fmt.Sprintf("%x", n.path)))
		r.Note("colors under it", outline.Number(n.colors))
		r.Note("parents", outline.Number(len(n.parents)))
	})
}
