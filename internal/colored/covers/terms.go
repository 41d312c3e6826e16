package covers

import (
	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colored/search"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/reuse"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

const (
	// locateWidth terms share the rounds that find them in a directory on disk.
	locateWidth = 128
	// Past mostParts in all, the covers of a search are not split.
	mostParts = 1 << 16
)

// Terms is the covers of one search's terms. It implements search.Terms.
type Terms struct {
	*Dictionary
	terms []term
	parts []part
	bound int64

	workspace workspace
	cursors   []keytree.Cursor
	loading
}

// term is a cover. The directory shows where its long lists are, which splits it into parts.
type term struct {
	cover              stretch
	firstPart, endPart int
	leastColors        int64
	prefetched         bool
}

// part is some items that are read whole, or one long list that is entered through its table.
type part struct {
	stretch
	entered bool
	data    []byte // all of it, or if it is entered its first bytes

	table    colorlist.Table
	piecesAt int64 // in the section
	lowest   keptBlock
}

var termsPool reuse.Pool[Terms]

// NewTerms starts a search, which must end with Finish.
func (d *Dictionary) NewTerms() *Terms {
	t := termsPool.Get()
	t.Dictionary = d
	t.terms = t.terms[:0]
	t.parts = t.parts[:0]
	t.bound = 0
	return t
}

// Finish implements search.Terms.
func (t *Terms) Finish() int64 {
	bound := t.bound
	termsPool.Put(t, len(t.kept.slab)+len(t.passing.slab))
	return bound
}

func (t *Terms) partsOf(term int) []part {
	return t.parts[t.terms[term].firstPart:t.terms[term].endPart]
}

// Cost implements search.Terms.
func (t *Terms) Cost(term int) search.Cost {
	found := &t.terms[term]
	return search.Cost{Bytes: found.cover.size, Blocks: t.blocksOf(found.cover.page), LeastColors: found.leastColors}
}

// Locate implements search.Terms.
func (t *Terms) Locate(r *pager.Reader, terms []*boolean.Term) error {
	for len(terms) > 0 {
		count := min(len(terms), locateWidth)
		if err := t.locateTogether(r, terms[:count]); err != nil {
			return err
		}
		terms = terms[count:]
	}
	return nil
}

func (t *Terms) locateTogether(r *pager.Reader, terms []*boolean.Term) error {
	t.cursors = wire.Resize(t.cursors, 2*len(terms))
	used := 0
	for _, wanted := range terms {
		used += len(aim(t.cursors[used:], wanted.Key, !wanted.Prefix))
	}
	cursors := t.cursors[:used]
	t.bound += int64(used) * t.directory.SearchBlocks()
	if err := t.directory.Seek(r, cursors); err != nil {
		return err
	}
	for _, wanted := range terms {
		ends := cursors[:1]
		if wanted.Prefix {
			ends = cursors[:2]
		}
		cursors = cursors[len(ends):]
		cover, err := t.stretchBetween(&t.workspace, ends, wanted.Key, !wanted.Prefix)
		if err != nil {
			return err
		}
		found := term{cover: cover, firstPart: len(t.parts), leastColors: 1}
		// A cover of more than a block is never much larger than its answer.
		if cover.size > 3*int64(t.runs.Payload()) || markOf(ends[0].Key()) == markKey {
			found.leastColors = max((cover.size-t.longestKey-colorlist.MaxBytes(0))/16, 1)
		}
		if err := t.split(r, cover, &ends[0]); err != nil {
			return err
		}
		found.endPart = len(t.parts)
		t.terms = append(t.terms, found)
	}
	return nil
}

// isWorthEntering leaves out lists that their table and one piece would cover anyway.
func (t *Terms) isWorthEntering(size int64) bool {
	return t.hasLongLists && size > colorlist.MaxPieceSize+int64(t.runs.Payload())
}

// split walks the directory from a cover's first page, as far as it can without reading, and appends
// the cover's parts.
func (t *Terms) split(r *pager.Reader, cover stretch, c *keytree.Cursor) error {
	rest := cover
	// A page that is not empty has a byte at least, so the count ends a walk through a damaged tree.
	for pages := 2*cover.size + 2; pages > 0 && t.isWorthEntering(rest.size) && len(t.parts) < mostParts; pages-- {
		p := pageOf(c.Value())
		if p.offset < rest.offset || p.end() > rest.end() {
			break
		}
		if markOf(c.Key()).startsLoneItem() && t.isWorthEntering(p.size) {
			rest = t.splitOff(rest, p)
		}
		if p.end() == cover.end() {
			break
		}
		moved, err := t.nextPageOfRun(r, c)
		if err != nil {
			return err
		}
		if !moved {
			break
		}
	}
	if rest.size > 0 || rest.page == cover.page {
		t.parts = append(t.parts, part{stretch: rest})
	}
	return nil
}

// splitOff appends the items of a stretch up to a long list, and then that. It returns what follows.
func (t *Terms) splitOff(s stretch, long page) (rest stretch) {
	if long.offset > s.offset {
		before := s
		before.size = long.offset - s.offset
		t.parts = append(t.parts, part{stretch: before})
	}
	// An item on a page of its own within a cover always matches.
	rest = stretch{long, s.text, s.exact, len(s.text)}
	t.parts = append(t.parts, part{stretch: rest, entered: true})
	rest.page = page{offset: long.end(), size: s.end() - long.end()}
	return rest
}

// nextPageOfRun passes over the pages inside a merged node. It does not move if that would take a read.
func (t *Terms) nextPageOfRun(r *pager.Reader, c *keytree.Cursor) (moved bool, err error) {
	resident := t.directory.SearchBlocks() == 0
	if markOf(c.Key()) != markMerged {
		if !resident && !c.HasNextInLeaf() {
			return false, nil
		}
		return c.Next(r)
	}
	if !resident {
		return false, nil
	}
	w := &t.workspace
	w.key, _ = splitPosition(w.key[:0], c.Key())
	w.ends[0].Target = appendPosition(w.ends[0].Target[:0], w.key, markEnd)
	if err := t.directory.Seek(r, w.ends[:1]); err != nil {
		return false, err
	}
	*c, w.ends[0] = w.ends[0], *c
	return true, nil
}

// StepDown implements search.Terms.
func (t *Terms) StepDown(term, below, pieces int) (chunk int) {
	if !t.terms[term].prefetched {
		return 0
	}
	for _, p := range t.partsOf(term) {
		if p.entered {
			chunk = max(chunk, p.table.StepDown(below, pieces))
		}
	}
	return chunk
}
