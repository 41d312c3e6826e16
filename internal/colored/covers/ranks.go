package covers

import (
	"bytes"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// keyPage is a page that is read for its keys. The one key of a large item is in its position,
// so no such page is longer than the rest of its block.
type keyPage struct {
	page
	label []byte
	mark  mark
	data  []byte
}

func (d *Dictionary) wantKeys(r *pager.Reader, p *keyPage, c *keytree.Cursor) {
	p.page = pageOf(c.Value())
	p.data = p.data[:0]
	p.label, p.mark = splitPosition(p.label[:0], c.Key())
	if !p.mark.startsLoneItem() {
		p.data = r.Want(p.data, d.runs, p.offset, min(p.size, int64(d.runs.Payload())), "keys")
	}
}

// eachKey gives visit the page's keys until it returns false. They are built in w.key.
func (d *Dictionary) eachKey(w *workspace, p *keyPage, visit func(key []byte) bool) error {
	w.key = append(w.key[:0], p.label...)
	if p.mark == markKey {
		visit(w.key)
	}
	for items := wire.NewDecoder(p.data); items.Left() > 0; {
		w.key = items.Key(w.key)
		colorlist.Next(&items)
		if items.Failed() {
			return d.runs.Corrupt(p.offset, malformedItem)
		}
		if !visit(w.key) {
			break
		}
	}
	return nil
}

// ranks finds the keys from low on, for as long as they are within. That must hold for the keys
// before the position (high, end) and for no later ones. It leaves the two end pages in w.pages.
func (d *Dictionary) ranks(r *pager.Reader, w *workspace, low, high []byte, end mark, within func(key []byte) bool) (keyed.Interval, error) {
	aimAtRange(w, low, high, end)
	if err := d.directory.Seek(r, w.ends[:2]); err != nil {
		return keyed.Interval{}, err
	}
	return d.countRanks(r, w, low, within)
}

func aimAtRange(w *workspace, low, high []byte, end mark) {
	w.ends[0].Target = appendPosition(w.ends[0].Target[:0], low, markKey)
	w.ends[1].Target = appendPosition(w.ends[1].Target[:0], high, end)
}

// countRanks is the rest of ranks, once the cursors stand on the two end pages.
func (d *Dictionary) countRanks(r *pager.Reader, w *workspace, low []byte, within func(key []byte) bool) (keyed.Interval, error) {
	for side := range w.pages {
		d.wantKeys(r, &w.pages[side], &w.ends[side])
	}
	if err := r.Fetch(); err != nil {
		return keyed.Interval{}, err
	}
	var ranks [2]int64
	for side, counts := range [2]func([]byte) bool{func(key []byte) bool { return bytes.Compare(key, low) < 0 }, within} {
		ranks[side] = w.pages[side].rank
		err := d.eachKey(w, &w.pages[side], func(key []byte) bool {
			if !counts(key) {
				return false
			}
			ranks[side]++
			return true
		})
		if err != nil {
			return keyed.Interval{}, err
		}
	}
	return keyed.Interval{First: ranks[0], End: max(ranks[0], ranks[1])}, nil
}

// RankBlocks is the most blocks that Between reads.
func (d *Dictionary) RankBlocks() int64 { return 2*d.directory.SearchBlocks() + 2 }

// Between finds the ranks of the keys from low to high, both included.
func (d *Dictionary) Between(r *pager.Reader, low, high []byte) (keyed.Interval, error) {
	w := newWorkspace()
	defer w.release()
	return d.ranks(r, w, low, high, markAfterKey, func(key []byte) bool { return bytes.Compare(key, high) <= 0 })
}

// Complete finds the keys that start with prefix, and what they all start with. That is what the
// first and the last of their items share, since a merged node's label is what its keys share.
func (d *Dictionary) Complete(r *pager.Reader, prefix []byte) (found keyed.Interval, common []byte, err error) {
	w := newWorkspace()
	defer w.release()
	within := func(key []byte) bool { return bytes.Compare(key[:min(len(key), len(prefix))], prefix) <= 0 }
	found, err = d.ranks(r, w, prefix, prefix, markEnd, within)
	if err != nil || found.Empty() {
		return found, nil, err
	}
	// A last page without a match starts right after the last matching item, which its label names.
	common = bytes.Clone(w.pages[1].label)
	err = d.eachKey(w, &w.pages[1], func(key []byte) bool {
		if within(key) {
			common = append(common[:0], key...)
		}
		return true
	})
	if err != nil {
		return found, nil, err
	}
	first, err := d.firstMatch(r, w, prefix)
	return found, common[:wire.SharedLen(common, first)], err
}

// firstMatch gives the first item's key or label, which is on the page that ranks found or the next.
func (d *Dictionary) firstMatch(r *pager.Reader, w *workspace, prefix []byte) (first []byte, err error) {
	p, matched := &w.pages[0], false
	find := func(key []byte) bool {
		matched = bytes.HasPrefix(key, prefix)
		return !matched
	}
	if err := d.eachKey(w, p, find); err != nil || matched {
		return w.key, err
	}
	if _, err := w.ends[0].Next(r); err != nil {
		return nil, err
	}
	d.wantKeys(r, p, &w.ends[0])
	if err := r.Fetch(); err != nil {
		return nil, err
	}
	err = d.eachKey(w, p, find)
	return w.key, err
}

// CompleteBlocks is the most blocks that Complete reads.
func (d *Dictionary) CompleteBlocks() int64 { return d.RankBlocks() + d.directory.SearchBlocks() + 1 }

// EachKey gives yield the keys that start with prefix, in order, until it returns false.
func (d *Dictionary) EachKey(r *pager.Reader, prefix []byte, yield func(key []byte) bool) error {
	w := newWorkspace()
	defer w.release()
	cursor, end := &w.ends[0], appendPosition(nil, prefix, markEnd)
	cursor.Target = appendPosition(cursor.Target[:0], prefix, markKey)
	if err := d.directory.Seek(r, w.ends[:1]); err != nil {
		return err
	}
	wanted := true
	visit := func(key []byte) bool {
		wanted = !bytes.HasPrefix(key, prefix) || yield(key[:len(key):len(key)])
		return wanted
	}
	// Rounds start small, since a search box wants only the first few keys.
	const firstPages, roundBytes = 4, 1 << 20
	mostPages := max(roundBytes/d.runs.Payload(), firstPages)
	for limit := firstPages; ; limit = min(4*limit, mostPages) {
		pages, more, err := d.readKeyPages(r, cursor, end, limit)
		if err != nil {
			return err
		}
		for i := range pages {
			if err := d.eachKey(w, &pages[i], visit); err != nil || !wanted {
				return err
			}
		}
		if !more {
			return nil
		}
	}
}

// readKeyPages reads up to limit pages from the cursor on, and reports whether more lie before the position end.
func (d *Dictionary) readKeyPages(r *pager.Reader, cursor *keytree.Cursor, end []byte, limit int) (pages []keyPage, more bool, err error) {
	for more = true; more && len(pages) < limit; {
		pages = append(pages, keyPage{})
		d.wantKeys(r, &pages[len(pages)-1], cursor)
		moved, err := cursor.Next(r)
		if err != nil {
			return nil, false, err
		}
		more = moved && bytes.Compare(cursor.Key(), end) < 0
	}
	return pages, more, r.Fetch()
}
