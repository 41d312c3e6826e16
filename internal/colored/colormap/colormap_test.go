package colormap

import (
	"math/rand/v2"
	"testing"
)

func TestNumbersSurviveTheTurnToASlice(t *testing.T) {
	const limit = 100_000
	random := rand.New(rand.NewPCG(1, 0))
	m, want := New[uint32](limit), make([]uint32, limit)
	for _, changes := range []int{100, 5000} {
		for range changes {
			color := uint32(random.IntN(limit))
			want[color] = random.Uint32()
			m.Set(color, want[color])
		}
		if isSlice := m.dense != nil; isSlice != (changes > 100) {
			t.Errorf("after %d changes, being a slice is %v", changes, isSlice)
		}
		for color, number := range want {
			if got := m.Get(uint32(color)); got != number {
				t.Fatalf("color %d has %d, want %d", color, got, number)
			}
		}
	}
}
