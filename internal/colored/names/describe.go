package names

import (
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

// Describe gives a dump the offsets or the groups of names in its block.
func (t *Table) Describe(a *pager.Audit) {
	if !a.Concerns(t.names, t.offsets) {
		return
	}
	start := t.describeOffset(a, 0)
	for group := int64(0); group < t.groups() && a.OK(); group++ {
		end := t.describeOffset(a, group+1)
		if a.Touches(t.names, start, end-start) {
			t.describeGroup(a, group, start, end)
		}
		start = end
	}
}

// describeOffset returns where a group starts.
func (t *Table) describeOffset(a *pager.Audit, group int64) int64 {
	offset := t.readOffset(a, group)
	a.Claim(t.offsets, group*offsetSize, offsetSize, offsetRecord, func(r *outline.Record) {
		r.Note("first color", outline.Number(min(group*namesPerGroup, t.count)))
		r.Note("offset", outline.Number(offset))
	})
	return offset
}

func (t *Table) describeGroup(a *pager.Audit, group, start, end int64) {
	var rows [][]outline.Cell
	t.readGroup(a, group, start, end, func(color int64, name []byte) {
		rows = append(rows, []outline.Cell{outline.Number(color), outline.Text(string(name))})
	})
	a.Claim(t.names, start, end-start, groupRecord, func(r *outline.Record) {
		r.Head("color", "name")
		r.Rows = rows
	})
}
