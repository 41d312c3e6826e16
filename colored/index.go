// Package colored finds the distinct colors of the keys that start with a prefix.
//
// It implements the cover lists of the paper's section 4, laid out so that the cover of every
// prefix is one stretch of the file with its keys inside it. An answer of k colors takes one
// request for at most 3 + 2k/B blocks, after a directory search that is usually in memory.
//
// The package serves engine, which is what programs should import.
package colored

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Summary counts what an index holds.
type Summary struct {
	Keys, Pairs, Colors int64
	colorLimit          int64
}

// Index is the colored structures of an open file. It is safe for concurrent use.
type Index struct {
	Summary
	covers *dictionary
}

// Answer is a query's colors, and the most blocks that an answer of that size can take.
type Answer struct {
	Colors *roaring.Bitmap
	Bound  int64
}

// Open reads the upper levels of the directories.
func Open(file *pager.File, r *pager.Reader) (*Index, error) {
	section, err := file.Section(summarySection)
	if err != nil {
		return nil, err
	}
	ix := new(Index)
	err = section.Params(func(d *wire.Decoder) {
		ix.Summary = Summary{d.Count(), d.Count(), d.Count(), d.Count()}
		if ix.colorLimit > 1<<32 || ix.Colors > ix.colorLimit {
			d.Fail()
		}
	})
	if err != nil {
		return nil, err
	}
	if ix.covers, err = openDictionary(file, coversSection); err != nil {
		return nil, err
	}
	return ix, ix.covers.directory.Pin(r)
}

// Describe names each kind of query with its bound, and each tree with its number of levels.
func (ix *Index) Describe(bound func(query string, b pager.Bound), tree func(name string, levels int)) {
	bound("prefix", pager.Bound{Fixed: ix.covers.coverBound(0), PerBlock: slack, B: ix.covers.runs.Payload() / 4})
}

// Match finds the colors of the keys that start with text, or with exact of the key that is text.
func (ix *Index) Match(r *pager.Reader, text []byte, exact bool) (Answer, error) {
	w := newWorkspace()
	defer w.release()
	span, err := ix.covers.locate(r, w, text, exact)
	if err != nil {
		return Answer{}, err
	}
	if err := ix.covers.readCover(r, w, span, text, exact, ix.colorLimit); err != nil {
		return Answer{}, err
	}
	colors := w.colors.Bitmap()
	return Answer{colors, ix.covers.coverBound(int64(colors.GetCardinality()))}, nil
}
