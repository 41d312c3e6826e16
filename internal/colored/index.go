// Package colored finds the distinct colors of a set of keys in O(1 + k/B) reads for k colors.
//
// Prefixes, top-k and taxonomies use the cover lists of the paper's section 4, laid out so that the
// cover of every prefix is one stretch of the file with its keys inside it: one request for at most
// 3 + 2.5k/B blocks. Ranges use a recency list, and integer keys with ranges need no covers. The paper's own way,
// Theorems 2 and 3 on a three-sided index, is there as a reference.
//
// Each structure is a package below this one, which picks among them.
package colored

import (
	"github.com/tinct/tinct/internal/colored/covers"
	"github.com/tinct/tinct/internal/colored/intkeys"
	"github.com/tinct/tinct/internal/colored/paper"
	"github.com/tinct/tinct/internal/colored/recency"
	"github.com/tinct/tinct/internal/colored/relaxation"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// Index is the colored structures of an open file. It is safe for concurrent use.
type Index struct {
	Summary
	colorsPerBlock int
	layout         keyLayout
	taxonomy       *relaxation.Index // nil unless it was built
}

// Open pins the upper levels of the trees, the smallest first, as far as the file allows.
func Open(file *pager.File, r *pager.Reader) (*Index, error) {
	section, err := file.Section(summarySection)
	if err != nil {
		return nil, err
	}
	ix := &Index{colorsPerBlock: file.Payload() / 4}
	if err := section.Params(ix.decode); err != nil {
		return nil, err
	}
	ix.layout, err = openLayout(file, r, ix.Summary)
	if err != nil {
		return nil, err
	}
	ix.taxonomy, err = relaxation.Open(file, r, ix.colorLimit)
	if err != nil {
		return nil, err
	}
	return ix, nil
}

func openLayout(file *pager.File, r *pager.Reader, s Summary) (_ keyLayout, err error) {
	if intkeys.IsIn(file) {
		index, err := intkeys.Open(file, r, s.Keys, s.colorLimit, s.StoredTop)
		return &integerLayout{index, s.Keys}, err
	}
	var ranges *recency.List
	if recency.IsIn(file) {
		ranges, err = recency.Open(file, r, s.Keys, s.colorLimit, s.StoredTop)
	}
	if err != nil {
		return nil, err
	}
	keys := dictionaryKeys{count: s.Keys}
	if s.StoredTop > 0 {
		keys.tops, err = covers.OpenTopLists(file, r, s.StoredTop, s.colorLimit)
	}
	if err != nil {
		return nil, err
	}
	if !paper.IsIn(file) {
		keys.dictionary, err = covers.Open(file, r, coversSection, s.colorLimit)
		return &coverLayout{keys, ranges}, err
	}
	index, err := paper.Open(file, r, s.colorLimit)
	if err != nil {
		return nil, err
	}
	keys.dictionary = index.Keys()
	return &paperLayout{keys, index}, nil
}

// IsPaper reports whether the index has the paper's layout.
func (ix *Index) IsPaper() bool { return ix.ThreeSided() != nil }

// ThreeSided is the index under the paper's layout, or else nil.
func (ix *Index) ThreeSided() *layout.Index { return ix.layout.threeSided() }

// HasRanges reports whether Between and Ranks may be called.
func (ix *Index) HasRanges() bool { return ix.layout.hasRanges() }

// HasTaxonomy reports whether Relax may be called.
func (ix *Index) HasTaxonomy() bool { return ix.taxonomy != nil }
