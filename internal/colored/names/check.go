package names

import "github.com/tinct/tinct/pager"

const (
	offsetRecord = "name offset"
	groupRecord  = "names"
)

// Check verifies the table, and that it names the colors below colorLimit.
func (t *Table) Check(a *pager.Audit, colorLimit int64) {
	a.Require(t.count == colorLimit, t.names, 0, "there is not one name for each color")
	a.Claim(t.offsets, 0, t.offsets.Size, offsetRecord, nil)
	start := t.readOffset(a, 0)
	for group := int64(0); group < t.groups() && a.OK(); group++ {
		end := t.readOffset(a, group+1)
		t.readGroup(a, group, start, end, func(int64, []byte) {})
		a.Claim(t.names, start, end-start, groupRecord, nil)
		start = end
	}
}
