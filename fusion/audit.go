package fusion

import (
	"bytes"

	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Entries lists the map in key order.
func (m *Map) Entries() []Entry {
	entries := make([]Entry, m.count)
	for i := range entries {
		entries[i] = Entry{m.lowest.Key + m.key(i), m.value(i)}
	}
	return entries
}

// Sound reports whether the keys rise and the nodes are those of these keys.
func (m *Map) Sound() bool {
	entries := m.Entries()
	for i := 1; i < len(entries); i++ {
		if entries[i].Key <= entries[i-1].Key {
			return false
		}
	}
	d := wire.NewDecoder(Append(nil, entries))
	again := Next(&d)
	return again.lowest == m.lowest && again.keyWidth == m.keyWidth && bytes.Equal(again.fields, m.fields)
}

// Audit walks the tree. It gives visit each entry in key order, and a way to fail the audit there.
// key says what the keys are.
func (t *Tree) Audit(a *pager.Audit, key func(uint64) outline.Cell, visit func(e Entry, holds func(ok bool, broken string))) {
	if !a.Concerns(t.section) {
		return
	}
	var last []Entry
	var walk func(level int, offset int64, first *Entry)
	walk = func(level int, offset int64, first *Entry) {
		holds := func(ok bool, broken string) { a.Require(ok, t.section, offset, broken) }
		holds(offset >= t.starts[level] && (level+1 == len(t.starts) || offset < t.starts[level+1]), "a page is not in its level")
		d := wire.NewDecoder(a.Bytes(t.section, offset, min(t.section.RestOfBlock(offset), maxPageSize)))
		page := Next(&d)
		if holds(!d.Failed() && page.Sound(), "a fusion map is malformed or out of order"); !a.OK() {
			return
		}
		entries := page.Entries()
		holds(first == nil || len(entries) > 0 && entries[0].Key == first.Key, "a page does not start with its parent's key")
		a.Claim(t.section, offset, int64(d.Offset()), "fusion page", func(r *outline.Record) {
			r.Note("level", outline.Number(level))
			r.Head("key", "value")
			for _, e := range entries {
				r.Row(key(e.Key), outline.Number(e.Value))
			}
		})
		for i := 0; i < len(entries) && a.OK(); i++ {
			if e := entries[i]; level > 0 {
				walk(level-1, int64(e.Value-1), &e)
			} else {
				holds(len(last) == 0 || last[0].Key < e.Key, "keys are out of order")
				last = append(last[:0], e)
				visit(e, holds)
			}
		}
	}
	walk(len(t.starts)-1, t.starts[len(t.starts)-1], nil)
}
