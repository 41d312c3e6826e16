package tabulate

import (
	"fmt"

	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

// Audit accounts for the table. The lists check the slots that they use.
func (s *Shared) Audit(a *pager.Audit) {
	if !a.Concerns(s.section) || !a.Require(s.slotSize > 0 && s.section.Size%s.slotSize == 0, s.section, 0, "it does not hold whole slots") {
		return
	}
	for offset := int64(0); offset < s.section.Size && a.OK(); offset += s.slotSize {
		a.Claim(s.section, offset, s.slotSize, "start table", func(r *outline.Record) {
			r.Note("slot", outline.Number(offset/s.slotSize))
			r.Note("blocks", outline.Text(fmt.Sprintf("%d", a.Bytes(s.section, offset, s.slotSize))))
		})
	}
}
