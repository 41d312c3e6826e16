package rangetops

import (
	"slices"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

const slotRecord = "best colors"

// Check verifies that each slot has the largest colors of what it stands for. addBlock adds one block's.
func (t *Table) Check(a *pager.Audit, addBlock func(set *colorlist.Set, block int64)) {
	var want, stored colorlist.Set
	var sources []int64
	for number, r := range t.rows {
		for i := int64(0); i < r.slots && a.OK(); i++ {
			want.Reset()
			if number == 0 {
				for block := range t.blocksPerChunk {
					addBlock(&want, i*t.blocksPerChunk+block)
				}
			} else {
				sources = t.appendSources(sources[:0], number, i)
			}
			for _, source := range sources {
				_, colors := t.readSlot(a, &stored, source)
				want.Add(colors)
			}
			offset := t.offsetOf(r.firstSlot + i)
			_, colors := t.readSlot(a, &stored, r.firstSlot+i)
			a.Require(slices.Equal(colors, want.AppendLargest(nil, t.top)), t.section, offset, "a slot does not have the largest colors of its keys")
			a.Claim(t.section, offset, t.slotSize, slotRecord, nil)
		}
	}
}

// readSlot decodes a slot into set.
func (t *Table) readSlot(a *pager.Audit, set *colorlist.Set, slot int64) (list colorlist.List, colors []uint32) {
	d := wire.NewDecoder(a.Bytes(t.section, t.offsetOf(slot), t.slotSize))
	list = colorlist.Next(&d)
	colors, ok := colorset.Decode(set, list, t.colorLimit)
	a.Require(ok && !d.Failed(), t.section, t.offsetOf(slot), malformedSlot)
	return list, colors
}
