package rangetops

import (
	"fmt"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

// Describe gives a dump the slots in its block.
func (t *Table) Describe(a *pager.Audit) {
	if !a.Concerns(t.section) {
		return
	}
	var set colorlist.Set
	step, span := t.blocksPerChunk, t.blocksPerChunk // in blocks: from slot to slot, and of one slot
	for number, r := range t.rows {
		if number >= t.levels {
			span *= 2
		} else if number > 0 {
			step *= t.groupSize
			span = step
		}
		for i := range r.slots {
			offset := t.offsetOf(r.firstSlot + i)
			if !a.Touches(t.section, offset, t.slotSize) {
				continue
			}
			list, colors := t.readSlot(a, &set, r.firstSlot+i)
			a.Claim(t.section, offset, t.slotSize, slotRecord, func(record *outline.Record) {
				record.Columns = colorset.Columns("of the list blocks")
				record.Row(colorset.Row(outline.Text(fmt.Sprint(i*step, "-", i*step+span-1)), list, colors)...)
			})
		}
	}
}
