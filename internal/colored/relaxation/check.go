package relaxation

import (
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/pager"
)

const nodeRecord = "taxonomy node"

// Check verifies the taxonomy.
func (ix *Index) Check(a *pager.Audit) {
	ix.covers.CheckAndCount(a)
	isNode := map[place]bool{}
	var parents []place
	ix.ids.Check(a, func(key []byte, value keytree.Value, _ int64) {
		if len(key) == 0 {
			return
		}
		p := placeOf(value)
		isNode[p] = true
		parents = append(parents, ix.checkNode(a, p)...)
	})
	for _, p := range parents {
		a.Require(isNode[p], ix.nodes, p.offset, "a parent is no node")
	}
}

func (ix *Index) checkNode(a *pager.Audit, p place) (parents []place) {
	n, ok := decodeNode(a.Bytes(ix.nodes, p.offset, p.size))
	for _, parent := range n.parents {
		ok = ok && parent.size > 0 && parent.offset+parent.size <= p.offset
	}
	a.Require(ok, ix.nodes, p.offset, "a node is malformed, or comes before a parent")
	a.Claim(ix.nodes, p.offset, p.size, nodeRecord, nil)
	return n.parents
}
