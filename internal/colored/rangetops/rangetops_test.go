package rangetops

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

const colorLimit = 1 << 20

func build(t *testing.T, top int, blocks [][]uint32) (*pager.File, *Table) {
	file := pagertest.Build(t, keyedtest.BlockSize, 0, func(file *pager.Writer) error {
		w := NewWriter(file, top, colorLimit)
		for _, colors := range blocks {
			w.Add(colors)
			w.EndBlock()
		}
		return w.Finish(t.Context())
	})
	table, err := Open(file, top, colorLimit, int64(len(blocks)))
	keyedtest.Must(t, err)
	return file, table
}

func largestOf(blocks [][]uint32, top int) []uint32 {
	colors := slices.Compact(slices.Sorted(slices.Values(slices.Concat(blocks...))))
	return colors[max(len(colors)-top, 0):]
}

func TestEveryStretchEqualsBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	levels := map[int]bool{}
	for _, top := range []int{1, 30, 80, 150, 400} {
		for _, count := range []int{0, 1, 2, 7, 64, 333} {
			blocks := make([][]uint32, count)
			for i := range blocks {
				for range rng.IntN(40) {
					blocks[i] = append(blocks[i], rng.Uint32N(colorLimit))
				}
				blocks[i] = largestOf(blocks[i:i+1], colorLimit)
			}
			file, table := build(t, top, blocks)
			levels[table.levels] = true
			r := pagertest.Reader(t, file)
			for range min(4*count, 60) {
				first := rng.Int64N(int64(count))
				expectStretch(t, r, table, blocks, keyed.Interval{First: first, End: first + rng.Int64N(int64(count)-first+1)})
			}
			keyedtest.Sound(t, file, func(a *pager.Audit) {
				table.Check(a, func(set *colorlist.Set, block int64) { set.Add(blocks[block]) })
			}, table.Describe)
		}
	}
	if len(levels) < 4 {
		t.Errorf("the numbers of levels were only %v", levels)
	}
}

func expectStretch(t *testing.T, r *pager.Reader, table *Table, blocks [][]uint32, asked keyed.Interval) {
	t.Helper()
	var slots Slots
	var set colorlist.Set
	covered := table.Want(r, &slots, asked)
	keyedtest.Must(t, r.Fetch())
	keyedtest.Must(t, table.AddTo(&set, &slots))
	query := fmt.Sprintf("the top %d of %v", table.top, asked)
	if covered.First < asked.First || covered.End > asked.End ||
		!slices.Equal(set.AppendLargest(nil, table.top), largestOf(blocks[covered.First:covered.End], table.top)) {
		t.Fatalf("%s is wrong for %v", query, covered)
	}
	leftToCaller := 2 + (asked.End - asked.First) - (covered.End - covered.First)
	keyedtest.WithinBound(t, query, r, table.Blocks()-leftToCaller)
}

func TestTheSpaceIsLinearForAnyK(t *testing.T) {
	for _, top := range []int{1, 100, 1000, 1 << 20} {
		for blocks := int64(100); blocks < 1<<40; blocks *= 37 {
			s := newShape(top, 1<<32, 4092)
			s.layOut(blocks)
			if s.size() > 2*(blocks+int64(len(s.rows)))*s.payload {
				t.Errorf("the top %d of %d blocks take %d bytes", top, blocks, s.size())
			}
		}
	}
}

func TestTheExample(t *testing.T) {
	table := Table{shape: shape{perBlock: 2, groupSize: 2, blocksPerChunk: 1}}
	table.layOut(9)
	var slots Slots
	table.choose(&slots, 1, 9)
	if want := []row{{0, 9}, {10, 4}, {14, 3}, {18, 1}}; !slices.Equal(table.rows, want) {
		t.Errorf("the rows are %v", table.rows)
	}
	if want := []stretch{{1, 2}, {8, 9}, {15, 16}, {16, 17}}; !slices.Equal(slots.stretches, want) {
		t.Errorf("the slots are %v", slots.stretches)
	}
}
