package keyed

import "testing"

func TestWithinKeepsOnlyTheRanksOfKeys(t *testing.T) {
	for asked, want := range map[Interval]Interval{{-2, 9}: {0, 5}, {1, 2}: {1, 2}, {4, 6}: {4, 5}} {
		if got := asked.Within(5); got != want || got.Empty() {
			t.Errorf("%v within 5 keys is %v, want %v", asked, got, want)
		}
	}
	for _, asked := range []Interval{{-2, 0}, {5, 9}, {7, 9}, {3, 3}, {3, 1}} {
		if got := asked.Within(5); !got.Empty() {
			t.Errorf("%v within 5 keys is %v, want no rank", asked, got)
		}
	}
}
