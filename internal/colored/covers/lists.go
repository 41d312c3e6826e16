package covers

import (
	"bytes"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// EachList gives yield the keys that start with prefix, in order and each with its own colors, until it
// returns false. Both are good until yield returns.
func (d *Dictionary) EachList(r *pager.Reader, prefix []byte, yield func(key []byte, colors []uint32) bool) error {
	cursors := []keytree.Cursor{{Target: appendPosition(nil, prefix, markKey)}}
	if err := d.directory.Seek(r, cursors); err != nil {
		return err
	}
	end := appendPosition(nil, prefix, markEnd)
	var set colorlist.Set
	// Rounds start small, since many callers want only the first few keys.
	const firstBytes, mostBytes = 16 << 10, 256 << 10
	for limit, more := int64(firstBytes), true; more; limit = min(4*limit, mostBytes) {
		var pages []keyPage
		var err error
		pages, more, err = d.readOwnPages(r, &cursors[0], end, limit)
		if err != nil {
			return err
		}
		for _, p := range pages {
			key := p.label
			for items := wire.NewDecoder(p.data); items.Left() > 0; {
				key = items.Key(key)
				colors, ok := colorset.Decode(&set, colorlist.Next(&items), d.colorLimit)
				if !ok || items.Failed() {
					return d.runs.Corrupt(p.offset, malformedItem)
				}
				if bytes.HasPrefix(key, prefix) && !yield(key, colors) {
					return nil
				}
			}
		}
	}
	return nil
}

// readOwnPages reads about limit bytes of pages from the cursor on, apart from merged lists, and reports
// whether more lie before the position end.
func (d *Dictionary) readOwnPages(r *pager.Reader, cursor *keytree.Cursor, end []byte, limit int64) (pages []keyPage, more bool, err error) {
	for more = true; more && limit > 0; {
		p := keyPage{page: pageOf(cursor.Value())}
		p.label, p.mark = splitPosition(nil, cursor.Key())
		if p.mark != markMerged {
			p.data = r.Want(nil, d.runs, p.offset, p.size, "keys and their lists")
			pages = append(pages, p)
			limit -= p.size
		}
		moved, err := cursor.Next(r)
		if err != nil {
			return nil, false, err
		}
		more = moved && bytes.Compare(cursor.Key(), end) < 0
	}
	return pages, more, r.Fetch()
}
