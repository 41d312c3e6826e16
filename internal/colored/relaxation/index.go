// Package relaxation stores a taxonomy, and finds the colors under a node or under its nearest ancestor
// that has enough of them. This is the query relaxation of the paper's section 1, which makes it a
// prefix query on the nodes' paths. It costs a search for the node, one round for each level that is
// looked at, and O(1 + k/B) reads for k colors.
package relaxation

import (
	"bytes"
	"cmp"
	"slices"
	"sync"

	"github.com/tinct/tinct/internal/colored/covers"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/pager"
)

// Index is a taxonomy in an open file. It is safe for concurrent use.
type Index struct {
	covers *covers.Dictionary
	nodes  *pager.Section
	ids    *keytree.Tree
}

// Open opens a taxonomy whose colors are below colorLimit. It returns nil if the file has none.
func Open(file *pager.File, r *pager.Reader, colorLimit int64) (*Index, error) {
	if !file.Has(coversSection) {
		return nil, nil
	}
	paths, err := covers.Open(file, r, coversSection, colorLimit)
	if err != nil {
		return nil, err
	}
	nodes, err := file.Section(nodesSection)
	if err != nil {
		return nil, err
	}
	ids, err := keytree.Open(file, r, idsSection, idsWidth)
	if err != nil {
		return nil, err
	}
	return &Index{covers: paths, nodes: nodes, ids: ids}, nil
}

// Bound is the most blocks that Relax reads if it need not climb.
func (ix *Index) Bound() pager.Bound { return ix.covers.MatchBound().Plus(ix.ids.SearchBlocks() + 1) }

// Trees names each tree with its number of levels.
func (ix *Index) Trees(tree func(name string, levels int)) {
	tree("taxonomy names", ix.ids.Height())
	tree("taxonomy directory", ix.covers.Height())
}

// Result says whose colors Relax found, and the most blocks that this can take.
type Result struct {
	IsNode bool // whether any node has the ID
	Name   string
	Bound  int64
}

// Relax fills dst with the colors under the node with an ID, or under its nearest ancestor that has at
// least so many.
func (ix *Index) Relax(r *pager.Reader, id string, atLeast int64, dst *colorlist.Bitmap) (Result, error) {
	start, found, err := ix.find(r, id)
	if err != nil || !found {
		return Result{Bound: ix.ids.SearchBlocks()}, err
	}
	best, blocks, err := ix.climb(r, start, atLeast)
	if err != nil {
		return Result{}, err
	}
	bound, err := ix.covers.Match(r, best.path, false, dst)
	return Result{IsNode: true, Name: string(best.name), Bound: ix.ids.SearchBlocks() + blocks + bound}, err
}

var cursors = sync.Pool{New: func() any { return new([1]keytree.Cursor) }}

func (ix *Index) find(r *pager.Reader, id string) (p place, found bool, err error) {
	one := cursors.Get().(*[1]keytree.Cursor)
	defer cursors.Put(one)
	cursor := &one[0]
	cursor.Target = appendIDKey(cursor.Target[:0], id)
	if err := ix.ids.Seek(r, one[:]); err != nil {
		return place{}, false, err
	}
	return placeOf(cursor.Value()), bytes.Equal(cursor.Key(), cursor.Target), nil
}

// climb goes up from a node a level at a time, and also returns the most blocks that this can read.
func (ix *Index) climb(r *pager.Reader, start place, atLeast int64) (best node, blocks int64, err error) {
	seen := map[int64]bool{}
	unread := ix.nodes.Size
	for level := []place{start}; len(level) > 0; {
		for _, p := range level {
			unread -= p.size
			if unread < 0 {
				return node{}, 0, ix.nodes.Corrupt(p.offset, "nodes overlap")
			}
			blocks += (p.size-1)/int64(ix.nodes.Payload()) + 1
		}
		nodes, err := ix.readNodes(r, level)
		if err != nil {
			return node{}, 0, err
		}
		if n := bestOf(nodes, atLeast); n.colors >= best.colors {
			best = n
		}
		if best.colors >= atLeast {
			break
		}
		level = newParents(nodes, seen)
	}
	return best, blocks, nil
}

// readNodes reads some nodes in one round.
func (ix *Index) readNodes(r *pager.Reader, places []place) ([]node, error) {
	records := make([][]byte, len(places))
	for i, p := range places {
		records[i] = r.Want(nil, ix.nodes, p.offset, p.size, "taxonomy node")
	}
	if err := r.Fetch(); err != nil {
		return nil, err
	}
	nodes := make([]node, len(places))
	for i, record := range records {
		n, ok := decodeNode(record)
		if !ok {
			return nil, ix.nodes.Corrupt(places[i].offset, malformedNode)
		}
		nodes[i] = n
	}
	return nodes, nil
}

const malformedNode = "a node is malformed"

// bestOf picks the node that has enough colors and then as few as can be, or else as many.
func bestOf(nodes []node, atLeast int64) node {
	return slices.MinFunc(nodes, func(a, b node) int {
		return cmp.Or(cmp.Compare(min(b.colors, atLeast), min(a.colors, atLeast)), cmp.Compare(a.colors, b.colors), bytes.Compare(a.name, b.name))
	})
}

// newParents lists the parents of some nodes whose offsets are not in seen, and adds them to it.
func newParents(nodes []node, seen map[int64]bool) (parents []place) {
	for _, n := range nodes {
		for _, parent := range n.parents {
			if !seen[parent.offset] {
				seen[parent.offset] = true
				parents = append(parents, parent)
			}
		}
	}
	return parents
}
