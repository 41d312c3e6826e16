package colored

import (
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/colored/internal/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// dictionary reads what a runWriter wrote.
type dictionary struct {
	runs       *pager.Section
	directory  *keytree.Tree
	longestKey int64
}

func openDictionary(file *pager.File, r *pager.Reader, name string) (d *dictionary, err error) {
	d = new(dictionary)
	if d.runs, err = file.Section(name); err != nil {
		return nil, err
	}
	if d.directory, err = keytree.Open(file, r, name+directorySuffix, directoryWidth); err != nil {
		return nil, err
	}
	return d, d.runs.Params(func(params *wire.Decoder) { d.longestKey = params.Count() })
}

// workspace holds one query's buffers, so that the next query can use them again.
type workspace struct {
	ends   [2]keytree.Cursor
	pages  [2]keyPage
	roster persist.RosterWalk
	data   []byte
	key    []byte
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func newWorkspace() *workspace { return workspaces.Get().(*workspace) }

func (w *workspace) release() { workspaces.Put(w) }

// sets are pooled apart from workspaces, which wait for reads: queries that share a round then decode
// into one set in turn, and it stays in the processor's cache.
var sets = sync.Pool{New: func() any { return new(colorlist.Set) }}

// collect gives the colors that fill adds to an empty set.
func collect(fill func(*colorlist.Set) error) (*roaring.Bitmap, error) {
	set := sets.Get().(*colorlist.Set)
	defer sets.Put(set)
	set.Reset()
	if err := fill(set); err != nil {
		return nil, err
	}
	return set.Bitmap(), nil
}

// match finds the colors of the keys that start with text, or with exact of the key that is text.
func (d *dictionary) match(r *pager.Reader, w *workspace, text []byte, exact bool, colorLimit int64) (Answer, error) {
	span, err := d.locate(r, w, text, exact)
	if err != nil {
		return Answer{}, err
	}
	colors, err := d.readCover(r, w, span, text, exact, colorLimit)
	if err != nil {
		return Answer{}, err
	}
	return Answer{colors, d.coverBlocks(int64(colors.GetCardinality()))}, nil
}

// locate puts w.ends on the first and last page that can hold items starting with a prefix,
// or with exact the key itself, and returns the bytes that they span.
func (d *dictionary) locate(r *pager.Reader, w *workspace, text []byte, exact bool) (page, error) {
	ends := w.ends[:]
	if exact {
		ends = ends[:1]
		ends[0].Target = appendPosition(ends[0].Target[:0], text, markKey)
	} else {
		ends[0].Target = appendPosition(ends[0].Target[:0], text, markMerged)
		ends[1].Target = appendPosition(ends[1].Target[:0], text, markEnd)
	}
	if err := d.directory.Seek(r, ends); err != nil {
		return page{}, err
	}
	span := pageAt(&ends[0])
	span.size = pageAt(&ends[len(ends)-1]).end() - span.offset
	if span.size < 0 || span.end() > d.runs.Size {
		return page{}, ends[0].Corrupt("a page is out of order or out of range")
	}
	return span, nil
}

// readCover reads the span that locate found, and gives the union of the items that match.
func (d *dictionary) readCover(r *pager.Reader, w *workspace, span page, text []byte, exact bool, colorLimit int64) (_ *roaring.Bitmap, err error) {
	if w.data, err = r.Read(w.data, d.runs, span.offset, span.size, "cover"); err != nil {
		return nil, err
	}
	return collect(func(set *colorlist.Set) error { return d.unite(set, w, span, text, exact, colorLimit) })
}

func (d *dictionary) unite(set *colorlist.Set, w *workspace, span page, text []byte, exact bool, colorLimit int64) error {
	w.key, _ = splitPosition(w.key[:0], w.ends[0].Key())
	items := wire.NewDecoder(w.data)
	length, found := skipToPrefix(&items, w.key, text)
	if found = found && (!exact || length == len(text)); found {
		set.Expect(colorLimit, unionBytes(items, len(text), exact))
	}
	for found {
		at := items.Offset()
		if list := colorlist.Next(&items); items.Failed() || !set.AddList(list) {
			return d.runs.Corrupt(span.offset+int64(at), "an item is malformed")
		}
		if found = !exact && items.Left() > 0; found {
			shared, _ := items.KeyParts()
			found = shared >= len(text)
		}
	}
	if items.Failed() {
		return d.runs.Corrupt(span.offset, "a key is malformed")
	}
	return nil
}

// skipToPrefix moves to the list of the first item that starts with prefix, and gives its key's length.
// It puts no key together: while keys are below the prefix, one that shares more with the key before
// than that did with the prefix is below it too.
func skipToPrefix(items *wire.Decoder, label, prefix []byte) (length int, found bool) {
	agreed := wire.SharedLen(label, prefix)
	for ; items.Left() > 0; colorlist.Next(items) {
		shared, suffix := items.KeyParts()
		if shared > agreed && agreed < len(prefix) {
			continue
		}
		rest := prefix[min(shared, agreed):]
		same := wire.SharedLen(suffix, rest)
		if same == len(rest) || same < len(suffix) && suffix[same] > rest[same] {
			return shared + len(suffix), same == len(rest)
		}
		agreed = shared + same
	}
	return 0, false
}

// unionBytes is about the size of the lists that match, given the items from the first one's list.
// One list alone is in order already, so only a long one is worth a bitmap.
func unionBytes(items wire.Decoder, textLen int, exact bool) int64 {
	left := items.Left()
	size := colorlist.Next(&items).Size()
	if shared, _ := items.KeyParts(); exact || shared < textLen {
		return int64(size / 8)
	}
	return int64(left)
}

// coverBlocks is the most blocks that locate and readCover take for an answer of count colors.
// A cover is within a block or within slack times the item that would replace it. The pages at
// its ends add a block only where the cover ends at a block's edge.
func (d *dictionary) coverBlocks(count int64) int64 {
	return 2*d.directory.SearchBlocks() + 2 + d.coverBytes(count)/int64(d.runs.Payload())
}

func (d *dictionary) coverBytes(count int64) int64 {
	return max(int64(d.runs.Payload()), withSlack(colorlist.MaxBytes(count)+d.longestKey))
}

// coverBound is coverBlocks as a formula.
func (d *dictionary) coverBound() pager.Bound {
	return pager.Bound{Fixed: d.coverBlocks(0), PerBlock: slack, B: d.runs.Payload() / 4}
}

// lightCoverBlocks is the most blocks that the span of a cover within a block's size touches.
const lightCoverBlocks = 3

func (d *dictionary) blocksOf(span page) int64 {
	return d.runs.BlockAt(max(span.end()-1, span.offset)) - d.runs.BlockAt(span.offset) + 1
}
