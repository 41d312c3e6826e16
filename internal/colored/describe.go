package colored

import (
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

const rangeTopQuery = "range-top"

// Describe names each kind of query with its bound, and each tree with its number of levels.
func (ix *Index) Describe(bound func(query string, b pager.Bound), tree func(name string, levels int)) {
	ix.layout.bounds(bound)
	ix.layout.trees(tree)
	if ix.taxonomy != nil {
		bound("relax", ix.taxonomy.Bound())
		ix.taxonomy.Trees(tree)
	}
	bound("complete", pager.Bound{Fixed: ix.layout.completeBlocks(), B: ix.colorsPerBlock})
}

func (ix *Index) describeBlock(a *pager.Audit) {
	ix.layout.describe(a)
	if ix.taxonomy != nil {
		ix.taxonomy.Describe(a)
	}
}

// SketchCovers reads the directory, and keeps the root and up to count of the merged nodes.
func (ix *Index) SketchCovers(r *pager.Reader, count int) (outline.Covers, error) {
	return ix.layout.outlineCovers(r, count)
}

// SketchRecency reads up to count of the recency list's first blocks. Without that list it gives none.
func (ix *Index) SketchRecency(r *pager.Reader, count int) (outline.List, error) {
	return ix.layout.outlineRecency(r, count)
}
