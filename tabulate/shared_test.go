package tabulate

import "testing"

func TestSlotsCountUpThroughTheOrders(t *testing.T) {
	for want, order := range [][]int32{{0}, {0, 1}, {1, 0}, {0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}, {0, 1, 2, 3}} {
		if got := Slot(order); got != int64(want) {
			t.Errorf("%v has slot %d, want %d", order, got, want)
		}
	}
	if last := Slot([]int32{7, 6, 5, 4, 3, 2, 1, 0}); last != 1+2+6+24+120+720+5040+40320-1 {
		t.Errorf("the last slot is %d", last)
	}
}
