package keyedtest

import (
	"slices"
	"testing"

	"github.com/tinct/tinct/internal/colored/keyed"
)

// The other tests are only as right as these answers.
func TestBruteForceOnTheExample(t *testing.T) {
	lists := Example()
	car := lists.Prefix([]byte("car"))
	if car != (keyed.Interval{End: 2}) || string(lists.Common(car)) != "car" || !slices.Equal(lists.Colors(car), []uint32{1, 4}) {
		t.Errorf("car has the ranks %v, which share %q and have the colors %v", car, lists.Common(car), lists.Colors(car))
	}
	if got := lists.Between([]byte("cara"), []byte("cat")); got != (keyed.Interval{First: 1, End: 3}) {
		t.Errorf("cara to cat has the ranks %v", got)
	}
	if got := lists.Totals(); got != (keyed.Totals{Keys: 3, Pairs: 4, Colors: 3, ListBytes: 5}) {
		t.Errorf("the totals are %+v", got)
	}
}
