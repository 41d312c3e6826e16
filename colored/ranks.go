package colored

import (
	"bytes"

	"github.com/tinct/tinct/colored/internal/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Interval is the ranks from First up to End.
type Interval struct{ First, End int64 }

// keyPage is a page that is read for its keys. The one key of a large item is in its position,
// so no such page is longer than the rest of its block.
type keyPage struct {
	page
	label []byte
	mark  mark
	data  []byte
}

func (d *dictionary) wantKeys(r *pager.Reader, p *keyPage, c *keytree.Cursor) {
	p.page, p.data = pageAt(c), p.data[:0]
	if p.label, p.mark = splitPosition(p.label[:0], c.Key()); p.mark != markMerged && p.mark != markKey {
		p.data = r.Want(p.data, d.runs, p.offset, min(p.size, int64(d.runs.Payload())), "keys")
	}
}

// eachKey gives visit the page's keys until it returns false. They are built in w.key.
func (d *dictionary) eachKey(w *workspace, p *keyPage, visit func(key []byte) bool) error {
	if w.key = append(w.key[:0], p.label...); p.mark == markKey {
		visit(w.key)
	}
	for items := wire.NewDecoder(p.data); items.Left() > 0; {
		w.key = items.Key(w.key)
		if colorlist.Next(&items); items.Failed() {
			return d.runs.Corrupt(p.offset, "an item is malformed")
		}
		if !visit(w.key) {
			break
		}
	}
	return nil
}

// ranks finds the keys from low on, for as long as they are within. That must hold for the keys
// before the position (high, end) and for no later ones. It leaves the two end pages in w.pages.
func (d *dictionary) ranks(r *pager.Reader, w *workspace, low, high []byte, end mark, within func(key []byte) bool) (Interval, error) {
	w.ends[0].Target = appendPosition(w.ends[0].Target[:0], low, markKey)
	w.ends[1].Target = appendPosition(w.ends[1].Target[:0], high, end)
	if err := d.directory.Seek(r, w.ends[:]); err != nil {
		return Interval{}, err
	}
	for side := range w.ends {
		d.wantKeys(r, &w.pages[side], &w.ends[side])
	}
	if err := r.Fetch(); err != nil {
		return Interval{}, err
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
			return Interval{}, err
		}
	}
	return Interval{ranks[0], max(ranks[0], ranks[1])}, nil
}

// rankBlocks is the most blocks that ranks reads.
func (d *dictionary) rankBlocks() int64 { return 2*d.directory.SearchBlocks() + 2 }

// between finds the keys from low to high, both included.
func (d *dictionary) between(r *pager.Reader, w *workspace, low, high []byte) (Interval, error) {
	return d.ranks(r, w, low, high, markAfterKey, func(key []byte) bool { return bytes.Compare(key, high) <= 0 })
}

// complete finds the keys that start with prefix, and what they all start with. That is what the
// first and the last of their items share, since a merged node's label is what its keys share.
func (d *dictionary) complete(r *pager.Reader, w *workspace, prefix []byte) (found Interval, common []byte, err error) {
	within := func(key []byte) bool { return bytes.Compare(key[:min(len(key), len(prefix))], prefix) <= 0 }
	if found, err = d.ranks(r, w, prefix, prefix, markEnd, within); err != nil || found.First == found.End {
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
func (d *dictionary) firstMatch(r *pager.Reader, w *workspace, prefix []byte) (first []byte, err error) {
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

// completeBlocks is the most blocks that complete reads.
func (d *dictionary) completeBlocks() int64 { return d.rankBlocks() + d.directory.SearchBlocks() + 1 }

// keys gives yield the keys that start with prefix, in order, until it returns false.
func (d *dictionary) keys(r *pager.Reader, w *workspace, prefix []byte, yield func(key []byte) bool) error {
	cursor, end := &w.ends[0], appendPosition(nil, prefix, markEnd)
	cursor.Target = appendPosition(cursor.Target[:0], prefix, markKey)
	err := d.directory.Seek(r, w.ends[:1])
	more, wanted := true, true
	visit := func(key []byte) bool {
		wanted = !bytes.HasPrefix(key, prefix) || yield(key[:len(key):len(key)])
		return wanted
	}
	// Rounds start small, since a search box wants only the first few keys.
	const roundBytes = 1 << 20
	for limit := 4; more && wanted && err == nil; limit = min(4*limit, max(roundBytes/d.runs.Payload(), 4)) {
		var pages []keyPage
		for more && err == nil && len(pages) < limit {
			pages = append(pages, keyPage{})
			d.wantKeys(r, &pages[len(pages)-1], cursor)
			more, err = cursor.Next(r)
			more = more && bytes.Compare(cursor.Key(), end) < 0
		}
		if err == nil {
			err = r.Fetch()
		}
		for i := 0; i < len(pages) && wanted && err == nil; i++ {
			err = d.eachKey(w, &pages[i], visit)
		}
	}
	return err
}
