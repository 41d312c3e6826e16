package covers

import (
	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Match fills dst with the colors of the keys that start with text, or with exact of the key that is
// text. It returns the most blocks that an answer of that size can take.
func (d *Dictionary) Match(r *pager.Reader, text []byte, exact bool, dst *colorlist.Bitmap) (bound int64, err error) {
	w := newWorkspace()
	defer w.release()
	cover, err := d.locate(r, w, text, exact)
	if err != nil {
		return 0, err
	}
	if err := d.readCover(r, w, cover, dst); err != nil {
		return 0, err
	}
	return d.coverBlocks(dst.Count()), nil
}

// stretch is some whole pages of one run, and the key or prefix whose items are wanted of them.
type stretch struct {
	page
	text   []byte
	exact  bool
	agreed int // the bytes that text shares with the first page's label
}

// locate finds the pages that can hold items starting with a prefix, or with exact the key itself.
func (d *Dictionary) locate(r *pager.Reader, w *workspace, text []byte, exact bool) (stretch, error) {
	ends := aim(w.ends[:], text, exact)
	if err := d.directory.Seek(r, ends); err != nil {
		return stretch{}, err
	}
	return d.stretchBetween(w, ends, text, exact)
}

// aim sets the targets of as many cursors as it takes to find a cover's first and last page.
func aim(cursors []keytree.Cursor, text []byte, exact bool) (ends []keytree.Cursor) {
	if exact {
		cursors[0].Target = appendPosition(cursors[0].Target[:0], text, markKey)
		return cursors[:1]
	}
	cursors[0].Target = appendPosition(cursors[0].Target[:0], text, markMerged)
	cursors[1].Target = appendPosition(cursors[1].Target[:0], text, markEnd)
	return cursors[:2]
}

func (d *Dictionary) stretchBetween(w *workspace, ends []keytree.Cursor, text []byte, exact bool) (stretch, error) {
	span := pageOf(ends[0].Value())
	span.size = pageOf(ends[len(ends)-1].Value()).end() - span.offset
	if span.size < 0 || span.end() > d.runs.Size {
		return stretch{}, ends[0].Corrupt("a page is out of order or out of range")
	}
	w.key, _ = splitPosition(w.key[:0], ends[0].Key())
	return stretch{span, text, exact, wire.SharedLen(w.key, text)}, nil
}

// readCover reads what locate found, and fills dst with the union of the items that match.
func (d *Dictionary) readCover(r *pager.Reader, w *workspace, cover stretch, dst *colorlist.Bitmap) error {
	w.data = r.Want(w.data, d.runs, cover.offset, cover.size, "cover")
	if err := r.Fetch(); err != nil {
		return err
	}
	u := colorset.NewUnion()
	defer colorset.Release(u)
	items, found := cover.firstMatch(w.data)
	if found {
		u.Expect(d.colorLimit, unionBytes(items, len(cover.text), cover.exact))
	}
	if err := d.addMatches(u, &cover, items, found); err != nil {
		return err
	}
	if !u.Write(dst, colorlist.Everything) {
		return d.runs.Corrupt(cover.offset, malformedItem)
	}
	return nil
}

// firstMatch stands on the list of the first item that matches, if there is one.
func (s *stretch) firstMatch(data []byte) (items wire.Decoder, found bool) {
	items = wire.NewDecoder(data)
	length, found := skipToPrefix(&items, s.agreed, s.text)
	return items, found && (!s.exact || length == len(s.text))
}

// addMatches goes on from where firstMatch stopped.
func (d *Dictionary) addMatches(u *colorlist.Union, s *stretch, items wire.Decoder, matches bool) error {
	for matches {
		at := items.Offset()
		list := colorlist.Next(&items)
		added := !items.Failed() && u.AddList(list)
		if !added {
			return d.runs.Corrupt(s.offset+int64(at), malformedItem)
		}
		if s.exact || items.Left() == 0 {
			break
		}
		shared, _ := items.KeyParts()
		matches = shared >= len(s.text)
	}
	if items.Failed() {
		return d.runs.Corrupt(s.offset, "a key is malformed")
	}
	return nil
}

const malformedItem = "an item is malformed"

// skipToPrefix moves to the list of the first item that starts with prefix, and gives its key's length.
// It puts no key together: while keys are below the prefix, one that shares more with the key before
// than that did with the prefix is below it too. On the way to the prefix "cat":
//
//	key    shared  suffix  agreed after it
//	car    0       car     2                "r" is below "t"
//	cart   3       t       2                3 > 2: it still has the "r", so its suffix is not looked at
//	cats   2       ts                       "ts" starts with the rest of the prefix: found, length 4
func skipToPrefix(items *wire.Decoder, agreed int, prefix []byte) (length int, found bool) {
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
	shared, _ := items.KeyParts()
	if exact || shared < textLen {
		return int64(size / 8)
	}
	return int64(left)
}

// coverBlocks is the most blocks that locate and readCover take for an answer of count colors.
// A cover is within a block or within slack times the item that would replace it. The pages at
// its ends add a block only where the cover ends at a block's edge.
func (d *Dictionary) coverBlocks(count int64) int64 {
	return 2*d.directory.SearchBlocks() + 2 + d.coverBytes(count)/int64(d.runs.Payload())
}

func (d *Dictionary) coverBytes(count int64) int64 {
	return max(int64(d.runs.Payload()), withSlack(colorlist.MaxBytes(count)+d.longestKey))
}

// MatchBound is the most blocks that Match reads, as a formula.
func (d *Dictionary) MatchBound() pager.Bound {
	return pager.Bound{Fixed: d.coverBlocks(0), PerBlock: slack, B: d.runs.Payload() / 4}
}

func (d *Dictionary) blocksOf(span page) int64 {
	return d.runs.BlockAt(max(span.end()-1, span.offset)) - d.runs.BlockAt(span.offset) + 1
}
