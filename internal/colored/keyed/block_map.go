package keyed

import (
	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

// A block map finds the blocks of a range of ranks, where lists lie in key order and may go on in the next
// block. It is a fusion tree from each block's start to its number. The start is twice the rank of the
// block's first list, plus one if that list began in an earlier block. Of equal starts the last counts.
//
// If block 0 has the ranks 0 to 2, block 1 more of 2, and block 2 the rest of 2 and then 3, the map has
// 0 → 0 and 5 → 2. The ranks 2 and 3 lie from the block of 4, which is 0, to that of 7, which is 2.

// BlockStart is the key of a block in a block map.
func BlockStart(rank int64, continues bool) uint64 {
	if continues {
		return 2*uint64(rank) + 1
	}
	return 2 * uint64(rank)
}

// BlockMap is an open block map of one or more blocks, or of none that is never asked.
type BlockMap struct {
	*fusion.Tree
	section *pager.Section
	blocks  int64
}

// OpenBlockMap opens the map of so many blocks.
func OpenBlockMap(file *pager.File, r *pager.Reader, name string, blocks int64) (*BlockMap, error) {
	section, err := file.Section(name)
	if err != nil {
		return nil, err
	}
	tree, err := fusion.OpenTree(file, r, name)
	return &BlockMap{tree, section, blocks}, err
}

// Find gives the blocks that have some ranks, of which there is at least one. It reuses probes.
func (m *BlockMap) Find(r *pager.Reader, probes *[2]fusion.Probe, ranks Interval) (blocks Interval, err error) {
	probes[0].Key = BlockStart(ranks.First, false)
	probes[1].Key = BlockStart(ranks.End-1, true)
	if err := m.Floor(r, probes[:], "directory"); err != nil {
		return Interval{}, err
	}
	first, last := probes[0].Value, probes[1].Value
	if first > last || last >= uint64(m.blocks) {
		return Interval{}, m.section.Corrupt(0, "a block is out of order or out of range")
	}
	return Interval{int64(first), int64(last) + 1}, nil
}

// Check verifies the map against the start of each block.
func (m *BlockMap) Check(a *pager.Audit, starts []uint64) {
	const broken = "a block does not start where the map says"
	next := 0
	m.Audit(a, outline.Number[uint64], func(e fusion.Entry, holds func(bool, string)) {
		for next+1 < len(starts) && starts[next+1] == starts[next] {
			next++
		}
		holds(next < len(starts) && e == fusion.Entry{Key: starts[next], Value: uint64(next)}, broken)
		next++
	})
	a.Require(next == len(starts), m.section, 0, broken)
}

// Describe gives a dump the map's pages in its block.
func (m *BlockMap) Describe(a *pager.Audit) {
	m.Audit(a, outline.Number[uint64], func(fusion.Entry, func(bool, string)) {})
}
