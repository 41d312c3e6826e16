package keyed

import (
	"testing"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

func TestTheExampleOfABlockMap(t *testing.T) {
	starts := []uint64{BlockStart(0, false), BlockStart(2, true), BlockStart(2, true)}
	file := pagertest.Build(t, 512, 0, func(file *pager.Writer) error {
		w := fusion.NewTreeWriter(file, "map")
		for block, start := range starts {
			w.Set(start, uint64(block))
		}
		return w.Finish()
	})
	r := pagertest.Reader(t, file)
	m, err := OpenBlockMap(file, r, "map", 3)
	if err != nil {
		t.Fatal(err)
	}
	for ranks, want := range map[Interval]Interval{{0, 2}: {0, 1}, {2, 4}: {0, 3}, {3, 4}: {2, 3}} {
		if got, err := m.Find(r, new([2]fusion.Probe), ranks); got != want || err != nil {
			t.Errorf("the ranks %v are in the blocks %v, %v", ranks, got, err)
		}
	}
	for blocks, sound := range map[int]bool{3: true, 2: false} {
		if err := file.Verify(t.Context(), func(a *pager.Audit) { m.Check(a, starts[:blocks]) }); (err == nil) != sound {
			t.Errorf("checked against %d blocks: %v", blocks, err)
		}
	}
}
