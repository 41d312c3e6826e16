package mix

import "testing"

func TestPermuteTakesEachPlaceOnce(t *testing.T) {
	for _, n := range []uint64{1, 2, 3, 1024, 1025} {
		taken := make([]bool, n)
		for i := range n {
			place := Permute(i, n, Scramble(n))
			if taken[place] {
				t.Fatalf("place %d of %d is taken twice", place, n)
			}
			taken[place] = true
		}
	}
}
