// Package paper finds colors in the paper's own way, and is kept as a reference for the faster default.
//
// A hash table of all prefixes turns a prefix into a range of ranks in O(1) reads (Theorem 3). Each pair
// is a point, placed so that a three-sided query finds one point for each color of such a range
// (Theorem 2). So k colors cost O(1 + k/B) reads, in several rounds.
package paper

import (
	"bytes"
	"sync"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/covers"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// keysSection is a dictionary whose lists are all empty. It gives the ranks of a range's ends.
const keysSection = "keys"

// Index is the paper's layout in an open file. It is safe for concurrent use.
type Index struct {
	keys      *covers.Dictionary
	prefixes  *prefixTable
	reduction *reduction
}

// IsIn reports whether a file has the paper's layout.
func IsIn(file *pager.File) bool { return file.Has(keysSection) }

// Open opens an index whose colors are below colorLimit, and pins what the file allows.
func Open(file *pager.File, r *pager.Reader, colorLimit int64) (*Index, error) {
	prefixes, err := openPrefixTable(file)
	if err != nil {
		return nil, err
	}
	reduction, err := openReduction(file, r, colorLimit)
	if err != nil {
		return nil, err
	}
	keys, err := covers.OpenKeys(file, r, keysSection)
	if err != nil {
		return nil, err
	}
	return &Index{keys: keys, prefixes: prefixes, reduction: reduction}, nil
}

// Keys is the dictionary of keys, which has no colors.
func (ix *Index) Keys() *covers.Dictionary { return ix.keys }

// ThreeSided is the index of the pairs' points.
func (ix *Index) ThreeSided() *layout.Index { return ix.reduction.points }

// workspace holds one query's buffers, so that the next query can use them again.
type workspace struct{ data, key []byte }

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// PrefixRanks finds the ranks of the keys that start with prefix. Without such keys they are zero.
func (ix *Index) PrefixRanks(r *pager.Reader, prefix []byte) (keyed.Interval, error) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	ranks, _, err := ix.prefixes.find(r, w, prefix)
	return ranks, err
}

// PrefixBlocks is the most blocks that PrefixRanks reads.
func (ix *Index) PrefixBlocks() int64 { return ix.prefixes.findBlocks() }

// Complete finds the ranks of the keys that start with prefix, and what they all start with.
func (ix *Index) Complete(r *pager.Reader, prefix []byte) (ranks keyed.Interval, common []byte, err error) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	ranks, common, err = ix.prefixes.find(r, w, prefix)
	if err != nil {
		return keyed.Interval{}, nil, err
	}
	if ranks.Empty() {
		// The hash table cannot say where a prefix without keys would stand.
		return ix.keys.Complete(r, prefix)
	}
	return ranks, bytes.Clone(common), nil
}

// CompleteBlocks is the most blocks that Complete reads.
func (ix *Index) CompleteBlocks() int64 { return ix.prefixes.findBlocks() + ix.keys.RankBlocks() }

// Colors fills dst with the colors of some ranks, which must be those of one or more keys.
func (ix *Index) Colors(r *pager.Reader, ranks keyed.Interval, dst *colorlist.Bitmap) error {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	return colorset.Collect(dst, func(set *colorlist.Set) error { return ix.reduction.read(r, w, set, ranks.First, ranks.End) })
}

// Bound is the most blocks that Colors reads.
func (ix *Index) Bound() pager.Bound { return ix.reduction.bound() }
