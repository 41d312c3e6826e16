package recency

import (
	"slices"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

// Describe gives a dump what the list has in its block.
func (l *List) Describe(a *pager.Audit) {
	payload := int64(l.blocks.Payload())
	for offset := int64(0); offset < l.blocks.Size; offset += payload {
		if a.Touches(l.blocks, offset, payload) {
			l.describeBlock(a, offset)
		}
	}
	l.roster.Audit(a, nil)
	if l.fresh != nil {
		l.fresh.Describe(a)
	}
	if l.tops != nil {
		l.tops.Describe(a)
	}
}

func (l *List) describeBlock(a *pager.Audit, offset int64) {
	payload := int64(l.blocks.Payload())
	data := a.Bytes(l.blocks, offset, payload)
	var rows [][]outline.Cell
	var set colorlist.Set
	sound := eachEntry(data, func(rank int64, list colorlist.List) bool {
		colors, ok := colorset.Decode(&set, list, l.colorLimit)
		rows = append(rows, colorset.Row(outline.Number(rank), list, colors))
		return ok
	})
	a.Require(sound, l.blocks, offset, malformedEntry)
	a.Claim(l.blocks, offset, usedBytes(data), blockRecord, func(r *outline.Record) {
		r.Note("list block", outline.Number(offset/payload))
		r.Columns = colorset.Columns("rank")
		r.Rows = rows
	})
}

// Outline reads up to count of the list's first blocks, for a picture.
func (l *List) Outline(r *pager.Reader, count int) (list outline.List, err error) {
	list.Blocks = l.blocks.Blocks()
	list.Tiles, err = l.roster.FirstBorn(r, int(min(int64(count), list.Blocks)))
	if err != nil {
		return list, err
	}
	// The picture ends where a block that it lacks could be born.
	end := uint64(l.keys)
	if last := len(list.Tiles) - 1; last >= 0 && int64(last+1) < list.Blocks {
		end = list.Tiles[last].Born + 1
	}
	for i := range list.Tiles {
		t, payload := &list.Tiles[i], int64(l.blocks.Payload())
		data, err := r.Read(nil, l.blocks, int64(t.Number)*payload, payload, "recency block")
		if err != nil {
			return list, err
		}
		eachEntry(data, func(rank int64, _ colorlist.List) bool {
			t.Left = uint64(rank)
			return false
		})
		t.Right, t.Dead = min(t.Right, end), min(t.Dead, end)
	}
	list.Tiles = slices.DeleteFunc(list.Tiles, func(t outline.Tile) bool { return t.Born >= t.Dead || t.Left >= t.Right })
	return list, nil
}
