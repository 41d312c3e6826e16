// Package colored finds the distinct colors of a set of keys in O(1 + k/B) reads for k colors.
//
// Prefixes, top-k and taxonomies use the cover lists of the paper's section 4, laid out so that the
// cover of every prefix is one stretch of the file with its keys inside it: one request for at most
// 3 + 2.5k/B blocks. Ranges use a recency list. The paper's own way, Theorems 2 and 3 on a three-sided
// index, is there as a reference.
//
// The package serves engine, which is what programs should import.
package colored

import (
	"bytes"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/pager"
)

// Index is the colored structures of an open file. It is safe for concurrent use.
type Index struct {
	Summary
	covers *dictionary // in the paper's layout, without lists
	// Each of the others is nil unless it was built.
	tops     *dictionary
	recency  *recencyList
	taxonomy *taxonomyIndex
	prefixes *prefixTable // with reduction, the paper's layout
	points   *reduction
}

// Answer is a query's colors, and the most blocks that an answer of that size can take.
type Answer struct {
	Colors *roaring.Bitmap
	Bound  int64
}

// Open pins the upper levels of the trees, the smallest first, as far as the file allows.
func Open(file *pager.File, r *pager.Reader) (*Index, error) {
	section, err := file.Section(summarySection)
	if err != nil {
		return nil, err
	}
	ix := new(Index)
	err = section.Params(ix.decode)
	if err == nil && file.Has(recencySection) {
		ix.recency, err = openRecencyList(file, r, ix.Summary)
	}
	if err == nil && ix.StoredTop > 0 {
		ix.tops, err = openDictionary(file, r, topSection)
	}
	main := coversSection
	if err == nil && file.Has(keysSection) {
		main = keysSection
		if ix.prefixes, err = openPrefixTable(file); err == nil {
			ix.points, err = openReduction(file, r)
		}
	}
	if err == nil {
		ix.covers, err = openDictionary(file, r, main)
	}
	if err == nil && file.Has(taxonomyCoversSection) {
		ix.taxonomy, err = openTaxonomy(file, r)
	}
	return ix, err
}

// IsPaper reports whether the index has the paper's layout.
func (ix *Index) IsPaper() bool { return ix.points != nil }

// HasRanges reports whether Between and Ranks may be called.
func (ix *Index) HasRanges() bool { return ix.recency != nil || ix.IsPaper() }

// HasTaxonomy reports whether Relax may be called.
func (ix *Index) HasTaxonomy() bool { return ix.taxonomy != nil }

// Describe names each kind of query with its bound, and each tree with its number of levels.
func (ix *Index) Describe(bound func(query string, b pager.Bound), tree func(name string, levels int)) {
	fixed := func(blocks int64) pager.Bound { return pager.Bound{Fixed: blocks, B: ix.covers.runs.Payload() / 4} }
	tree("directory", ix.covers.directory.Height())
	if ix.IsPaper() {
		bound("prefix", ix.rankBound().Plus(ix.prefixes.findBlocks()))
		ix.points.points.Trees(tree)
	} else {
		bound("prefix", ix.covers.coverBound())
	}
	if ix.HasRanges() {
		bound("range", ix.rankBound().Plus(ix.covers.rankBlocks()))
	}
	if ix.recency != nil {
		tree("roster heads", ix.recency.roster.HeadLevels())
	}
	if ix.tops != nil {
		bound("top", fixed(ix.topBlocks()))
		tree("top-lists directory", ix.tops.directory.Height())
	}
	if t := ix.taxonomy; t != nil {
		bound("relax", t.covers.coverBound().Plus(t.names.SearchBlocks()+1))
		tree("taxonomy names", t.names.Height())
		tree("taxonomy directory", t.covers.directory.Height())
	}
	bound("complete", fixed(ix.completeBlocks()))
}

// Match finds the colors of the keys that start with text, or with exact of the key that is text.
func (ix *Index) Match(r *pager.Reader, text []byte, exact bool) (Answer, error) {
	if ix.IsPaper() && exact {
		return ix.Between(r, text, text)
	}
	w := newWorkspace()
	defer w.release()
	if !ix.IsPaper() {
		return ix.covers.match(r, w, text, exact, ix.colorLimit)
	}
	ranks, _, err := ix.prefixes.find(r, w, text)
	if err != nil {
		return Answer{}, err
	}
	return ix.colorsOf(r, w, ranks, ix.prefixes.findBlocks())
}

// Between finds the colors of the keys from low to high, both included.
func (ix *Index) Between(r *pager.Reader, low, high []byte) (Answer, error) {
	w := newWorkspace()
	defer w.release()
	ranks, err := ix.covers.between(r, w, low, high)
	if err != nil {
		return Answer{}, err
	}
	return ix.colorsOf(r, w, ranks, ix.covers.rankBlocks())
}

// Ranks finds the colors of the keys with some ranks, which may reach past the keys' own.
func (ix *Index) Ranks(r *pager.Reader, ranks Interval) (Answer, error) {
	w := newWorkspace()
	defer w.release()
	return ix.colorsOf(r, w, ranks, 0)
}

func (ix *Index) rankBound() pager.Bound {
	if ix.IsPaper() {
		return ix.points.bound()
	}
	return ix.recency.bound
}

func (ix *Index) colorsOf(r *pager.Reader, w *workspace, ranks Interval, searchBlocks int64) (Answer, error) {
	colors, err := collect(func(set *colorlist.Set) error {
		switch first, end := max(ranks.First, 0), min(ranks.End, ix.Keys); {
		case first >= end:
			return nil
		case ix.IsPaper():
			return ix.points.read(r, w, set, first, end, ix.colorLimit)
		default:
			return ix.recency.read(r, w, set, first, end, ix.colorLimit)
		}
	})
	if err != nil {
		return Answer{}, err
	}
	return Answer{colors, searchBlocks + ix.rankBound().Blocks(int64(colors.GetCardinality()))}, nil
}

// Complete finds the ranks of the keys that start with prefix and their longest common prefix, and
// returns the most blocks that this reads.
func (ix *Index) Complete(r *pager.Reader, prefix []byte) (ranks Interval, common []byte, bound int64, err error) {
	w := newWorkspace()
	defer w.release()
	if ix.IsPaper() {
		ranks, common, err = ix.prefixes.find(r, w, prefix)
	}
	// The hash table cannot say where a prefix without keys would stand.
	if err == nil && ranks.First == ranks.End {
		ranks, common, err = ix.covers.complete(r, w, prefix)
	}
	return ranks, bytes.Clone(common), ix.completeBlocks(), err
}

func (ix *Index) completeBlocks() int64 {
	if ix.IsPaper() {
		return ix.prefixes.findBlocks() + ix.covers.rankBlocks()
	}
	return ix.covers.completeBlocks()
}

// EachKey gives yield the keys that start with prefix, in order, until it returns false.
func (ix *Index) EachKey(r *pager.Reader, prefix []byte, yield func(key []byte) bool) error {
	w := newWorkspace()
	defer w.release()
	return ix.covers.keys(r, w, prefix, yield)
}
