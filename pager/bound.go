package pager

// Bound is the most blocks that a query reads for k results: Fixed + PerBlock * k/B.
type Bound struct {
	Fixed    int64
	PerBlock float64
	B        int
}

// Blocks is the bound for k results.
func (b Bound) Blocks(k int64) int64 { return b.Fixed + int64(b.PerBlock*float64(k)/float64(b.B)) }

// Plus adds a fixed number of blocks.
func (b Bound) Plus(blocks int64) Bound {
	b.Fixed += blocks
	return b
}
