package colored

import "github.com/tinct/tinct/pager"

// Audit walks the index: under File.Verify to check it, and under File.Decode to describe a block.
// names may be nil.
func (ix *Index) Audit(a *pager.Audit, names *Names) {
	if a.Thorough() {
		ix.check(a)
	} else {
		ix.describeBlock(a)
	}
	if names != nil {
		names.Audit(a, ix.colorLimit)
	}
}

func (ix *Index) check(a *pager.Audit) {
	ix.layout.check(a, ix.totals())
	if ix.taxonomy != nil {
		ix.taxonomy.Check(a)
	}
}
