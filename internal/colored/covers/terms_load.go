package covers

import (
	"fmt"

	"github.com/tinct/tinct/internal/colored/search"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// loading is what a search has read.
type loading struct {
	kept, passing arena // for the whole search, and until the next Load
	prefetchBytes int64 // the most that is kept of the first round
	loaded        []int // terms
	selections    []selection
	entries       colorlist.Table
	neighbours    []page // each is some selected pieces in a row
}

// selection is some pieces of a long list.
type selection struct {
	table  colorlist.Table
	pieces []byte
}

// arena hands out buffers that stay where they are until it is reset.
type arena struct {
	slab []byte
	used int
}

func (a *arena) take(size int64) []byte {
	const slack = 64 // the decoders copy a list that they cannot read past
	if a.used+int(size)+slack > len(a.slab) {
		a.slab = make([]byte, a.used+int(size)+slack+len(a.slab)/2)
	}
	a.used += int(size)
	return a.slab[a.used-int(size) : a.used]
}

// Prefetch implements search.Terms.
func (t *Terms) Prefetch(r *pager.Reader, steps []search.Step, mostBytes int64) error {
	t.prefetchBytes = mostBytes
	t.kept.used = 0
	t.loaded = t.loaded[:0]
	for _, step := range steps {
		found := &t.terms[step.Term]
		if step.Whole {
			t.parts[found.firstPart] = part{stretch: found.cover}
			found.endPart = found.firstPart + 1
		}
		size := int64(t.kept.used)
		for _, p := range t.partsOf(step.Term) {
			size += t.firstReadSize(&p)
		}
		if size <= mostBytes {
			found.prefetched = true
			t.loaded = append(t.loaded, step.Term)
			t.wantParts(r, step.Term, &t.kept)
		}
	}
	return t.readTables(r, t.loaded, &t.kept)
}

// firstReadSize stops short of a very large table, since most are much smaller than they could be.
func (t *Terms) firstReadSize(p *part) int64 {
	if !p.entered {
		return p.size
	}
	const usualTable = 2 * colorlist.MaxPieceSize
	key := min(t.longestKey, int64(len(p.text))+32)
	return min(p.size, key+min(colorlist.HeadSize(p.size, t.colorLimit), usualTable))
}

func (t *Terms) wantParts(r *pager.Reader, term int, into *arena) {
	parts := t.partsOf(term)
	for i := range parts {
		t.wantStart(r, &parts[i], t.firstReadSize(&parts[i]), into)
	}
}

func (t *Terms) wantStart(r *pager.Reader, p *part, size int64, into *arena) {
	purpose := "cover"
	if r.Trace != nil {
		purpose = p.name() + ": cover, read whole"
	}
	if r.Trace != nil && p.entered {
		purpose = p.name() + ": table of pieces"
	}
	p.data = r.Want(into.take(size), t.runs, p.offset, size, purpose)
	t.bound += t.blocksOf(page{offset: p.offset, size: size})
}

// name shows a term in a trace.
func (s *stretch) name() string {
	if s.exact {
		return fmt.Sprintf("%.40q", s.text)
	}
	return fmt.Sprintf("%.40q*", s.text)
}

// readTables fetches what is wanted of some terms, and reads more where that does not hold a whole table.
func (t *Terms) readTables(r *pager.Reader, terms []int, into *arena) error {
	for incomplete := true; incomplete; {
		if err := r.Fetch(); err != nil {
			return err
		}
		incomplete = false
		for _, term := range terms {
			parts := t.partsOf(term)
			for i := range parts {
				if size := t.findTable(&parts[i]); size > 0 {
					t.wantStart(r, &parts[i], size, into)
					incomplete = true
				}
			}
		}
	}
	return nil
}

// findTable returns how many of a part's bytes it needs, if those that it has are too few.
func (t *Terms) findTable(p *part) (needed int64) {
	if !p.entered {
		return 0
	}
	d := wire.NewDecoder(p.data)
	d.KeyParts()
	size, isLong := colorlist.TableSize(&d)
	end := int64(d.Offset() + size)
	const longestHead = 16
	switch withKey := min(t.longestKey+longestHead, p.size); {
	case d.Failed() && int64(len(p.data)) < withKey:
		return withKey
	case !isLong || end > p.size:
		p.entered = false // a long key made the item large, or else decoding it will tell what is wrong
		return p.size
	case end > int64(len(p.data)):
		return end
	}
	p.table = d.Take(size)
	p.piecesAt = p.offset + end
	return 0
}

// Load implements search.Terms.
func (t *Terms) Load(r *pager.Reader, terms []int, scope colorlist.Scope) error {
	t.passing.used = 0
	t.loaded = t.loaded[:0]
	for _, term := range terms {
		if !t.terms[term].prefetched {
			t.loaded = append(t.loaded, term)
			t.wantParts(r, term, &t.passing)
		}
	}
	if err := t.readTables(r, t.loaded, &t.passing); err != nil {
		return err
	}
	t.loaded = append(t.loaded[:0], terms...)
	t.selections = t.selections[:0]
	t.entries = t.entries[:0]
	for _, term := range terms {
		parts := t.partsOf(term)
		for i := range parts {
			if parts[i].entered {
				t.wantPieces(r, &parts[i], scope)
			}
		}
	}
	return r.Fetch()
}

func (t *Terms) wantPieces(r *pager.Reader, p *part, scope colorlist.Scope) {
	start := len(t.entries)
	var size, blocks int64
	t.neighbours = t.neighbours[:0]
	t.entries = p.table.Select(t.entries, scope, func(offset, runSize int64) {
		pieces := page{offset: p.piecesAt + offset, size: runSize}
		t.neighbours = append(t.neighbours, pieces)
		size += pieces.size
		blocks += t.blocksOf(pieces)
	})
	if size == 0 {
		return
	}
	if t.neighbours[len(t.neighbours)-1].end() > p.end() {
		r.Fail(t.runs.Corrupt(p.offset, malformedItem))
		return
	}
	selected := selection{t.entries[start:], t.passing.take(size)}
	t.selections = append(t.selections, selected)
	if scope.Candidates != nil {
		_, pieces := scope.CountCandidates()
		pieceBlocks := int64((colorlist.MaxPieceSize-2)/t.runs.Payload() + 2)
		blocks = min(pieces*pieceBlocks, t.blocksOf(p.page))
	}
	t.bound += blocks
	purpose := piecesPurpose(r, p, selected.table.Len(), scope)
	free := selected.pieces
	for _, pieces := range t.neighbours {
		unread := p.lowest.copyEnd(free[:pieces.size], pieces)
		r.Want(free[:unread], t.runs, pieces.offset, unread, purpose)
		free = free[pieces.size:]
	}
	if scope.FirstChunk > 0 {
		t.keepLowestBlock(r, p, t.neighbours[0].offset, purpose)
	}
}

func piecesPurpose(r *pager.Reader, p *part, selected int, scope colorlist.Scope) string {
	if r.Trace == nil {
		return "pieces"
	}
	purpose := fmt.Sprintf("%s: %d of %d pieces", p.name(), selected, p.table.Len())
	if scope.Candidates == nil {
		return purpose
	}
	candidates, _ := scope.CountCandidates()
	return fmt.Sprintf("%s, for candidates: %d", purpose, candidates)
}

// keptBlock is the lowest block of a list that a search has read on its way down. The pieces that it
// wants next often end there.
type keptBlock struct {
	page
	data []byte
}

// copyEnd fills the end of dst with what the block has of some bytes, and returns how many lie before.
func (b *keptBlock) copyEnd(dst []byte, wanted page) (unread int64) {
	if wanted.end() <= b.offset || wanted.end() > b.end() {
		return wanted.size
	}
	unread = max(b.offset-wanted.offset, 0)
	copy(dst[unread:], b.data[wanted.offset+unread-b.offset:])
	return unread
}

func (t *Terms) keepLowestBlock(r *pager.Reader, p *part, offset int64, purpose string) {
	payload := int64(t.runs.Payload())
	if p.lowest.data == nil && int64(t.kept.used) < 2*t.prefetchBytes {
		p.lowest.data = t.kept.take(payload)
	}
	block := page{offset: offset / payload * payload}
	block.size = t.runs.RestOfBlock(block.offset)
	if p.lowest.data != nil && block != p.lowest.page {
		p.lowest = keptBlock{block, r.Want(p.lowest.data, t.runs, block.offset, block.size, purpose)}
	}
}

// AddTo implements search.Terms.
func (t *Terms) AddTo(u *colorlist.Union) error {
	u.Expect(t.colorLimit, t.listBytes())
	for _, term := range t.loaded {
		parts := t.partsOf(term)
		for i := range parts {
			p := &parts[i]
			if p.entered {
				continue
			}
			items, found := p.firstMatch(p.data)
			if err := t.addMatches(u, &p.stretch, items, found); err != nil {
				return err
			}
		}
	}
	for _, s := range t.selections {
		u.AddPieces(s.table, s.pieces)
	}
	return nil
}

// listBytes is about the size of the lists that AddTo has to sort. A single key's are in order already.
func (t *Terms) listBytes() (size int64) {
	if len(t.loaded) == 1 && t.terms[t.loaded[0]].cover.exact {
		return 0
	}
	for _, term := range t.loaded {
		size += t.terms[term].cover.size
	}
	return size
}

// Malformed implements search.Terms.
func (t *Terms) Malformed() error {
	return t.runs.Corrupt(t.terms[t.loaded[0]].cover.offset, malformedItem)
}
