// Package layout answers three-sided range queries, [x1, x2] × (-∞, y], in O(1 + k/B) reads and
// linear space: the paper's Theorem 1.
//
// A binary priority search tree has a base structure (Lemma 4) in each leaf, and one on the points
// along the path from each leaf to each ancestor. A query asks two leaves and two paths, and
// descends elsewhere only below B points that it has reported. docs/three-sided.md derives the bound.
//
// The package serves engine, which is what programs should import.
package layout

import (
	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// Point is a point with its id.
type Point = persist.Point

// Query is the range [X1, X2] × [0, Y].
type Query = persist.Query

// Index is an open three-sided index. It is safe for concurrent use.
type Index struct {
	shape
	lists     *persist.Lists
	top, base *pager.Section
	// These are nil in a tree of one leaf. Any other has routes, and one of the other two.
	routes, leafArray *pager.Section
	leafTree          *fusion.Tree
}

// Open pins what leads a query into the tree, as far as the file allows.
func Open(file *pager.File, r *pager.Reader) (*Index, error) {
	section, err := file.Section(shapeSection)
	if err != nil {
		return nil, err
	}
	ix := new(Index)
	if err := section.Params(ix.decode); err != nil {
		return nil, err
	}
	if ix.lists, err = persist.OpenLists(file); err != nil {
		return nil, err
	}
	if ix.top, err = file.Section(topSection); err != nil {
		return nil, err
	}
	if ix.base, err = file.Section(baseSection); err != nil {
		return nil, err
	}
	if ix.height == 0 {
		return ix, nil
	}
	if !file.Has(leafArraySection) {
		ix.leafTree, err = fusion.OpenTree(file, r, leafTreeSection)
	} else if ix.leafArray, err = file.Section(leafArraySection); err == nil {
		err = r.Pin(ix.leafArray, 0)
	}
	if err != nil {
		return nil, err
	}
	if ix.routes, err = file.Section(routesSection); err != nil {
		return nil, err
	}
	return ix, r.Pin(ix.routes, 0)
}

// Count is the number of points.
func (ix *Index) Count() int64 { return ix.count }

// B is the number of points in a full block.
func (ix *Index) B() int { return ix.lists.Capacity }

// Trees names each tree with its number of levels.
func (ix *Index) Trees(tree func(name string, levels int)) {
	tree("top tree", ix.height+1)
	tree("leaf structures", ix.leafHeight)
	if ix.height > 0 {
		tree("path structures", ix.pathHeight)
	}
	if ix.leafTree != nil {
		tree("leaf splits", ix.leafTree.Height())
	}
}

// Bound is the most blocks that a query reads.
func (ix *Index) Bound() pager.Bound {
	payload := ix.base.Payload()
	// Entering a list costs its node and its start table. Its blocks then cost 2k/B, plus one,
	// plus one for each side of the query that cuts through it.
	enter := int64(max(ix.baseNodeSize-1, 0)/payload+1) + ix.lists.TableBlocks()
	whole, oneSided, twoSided := enter+1, enter+2, enter+3
	pathHeight := int64(ix.pathHeight)
	fixed := max(ix.routingBlocks(), 4) + // which so many points need that it is always counted
		2*maxLeafHeight*oneSided + // the two leaves
		twoSided + (3*pathHeight-2)*oneSided + // the two path structures
		2*whole + // the leaves' siblings
		2*(2*whole-2) // the leaves under their parents' siblings
	// B reported points pay for the reads below them: in a top node for two leaves, in a leaf for
	// their own blocks and a child list, and on a path for two top nodes as well.
	onPath := 2 + 2 + whole*min(pathHeight-1, 1)
	return pager.Bound{Fixed: fixed, PerBlock: float64(max(2*whole, 2+whole, onPath)), B: ix.B()}
}

func (ix *Index) routingBlocks() (blocks int64) {
	if ix.height == 0 {
		return 0
	}
	if ix.leafTree != nil {
		blocks = ix.leafTree.SearchBlocks()
	} else if !ix.leafArray.Pinned(0) {
		blocks = 1
	}
	if !ix.routes.Pinned(0) {
		blocks += ix.routeBlocks(ix.routes.Payload())
	}
	return 2 * blocks
}
