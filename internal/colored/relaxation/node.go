package relaxation

import (
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/wire"
)

// A taxonomy is a dictionary of covers whose keys are its nodes' paths, so that the colors under a
// node are those of a prefix. Where a node has further parents, each of them has one key with all the
// colors under that node.
//
// A section of nodes, parents first, says how to climb, and a keytree leads to them from their IDs
// as (offset, size). The tree's first key is empty; each other one is a zero byte and an ID. A node is:
//
//	name, path  each with its length
//	colors      uvarint count of those under it
//	parents     to the end of the node: for each, its uvarint offset and size
//
// A node pet with two colors under it, and its only child cat with one, are:
//
//	03 70 65 74  01 00     02         "pet", its path, two colors
//	03 63 61 74  02 00 00  01  00 07  "cat", its path, one color; a parent of 7 bytes at offset 0
const (
	coversSection = "taxonomy"
	nodesSection  = "taxonomy-nodes"
	idsSection    = "taxonomy-names"
	idsWidth      = 2
)

// place is where a node is stored.
type place struct{ offset, size int64 }

func placeOf(value keytree.Value) place { return place{value[0], value[1]} }

// appendIDKey appends the key under which the tree has an ID.
func appendIDKey(dst []byte, id string) []byte { return append(append(dst, 0), id...) }

type node struct {
	name, path []byte
	colors     int64
	parents    []place
}

func (n node) append(dst []byte) []byte {
	dst = wire.AppendBytes(dst, n.name)
	dst = wire.AppendBytes(dst, n.path)
	dst = wire.AppendCount(dst, n.colors)
	for _, parent := range n.parents {
		dst = wire.AppendCount(dst, parent.offset)
		dst = wire.AppendCount(dst, parent.size)
	}
	return dst
}

func decodeNode(record []byte) (n node, ok bool) {
	d := wire.NewDecoder(record)
	n = node{name: d.Bytes(), path: d.Bytes(), colors: d.Count()}
	for d.Left() > 0 {
		n.parents = append(n.parents, place{offset: d.Count(), size: d.Count()})
	}
	return n, !d.Failed()
}
