package engine

import (
	"errors"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func TestTheTopOfLongListsTakesFewRoundsWhereRoundsAreDear(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "long.tinct")
	builder, err := NewPairBuilder(path, BuildOptions{})
	if err != nil {
		t.Fatal(err)
	}
	// Each word has 1.4 MB of colors that no other has. They share only the three lowest, so a search goes all the way down.
	rng := rand.New(rand.NewPCG(6, 6))
	for own, word := range []string{"ant", "bee", "cat"} {
		for i := range uint32(800_000) {
			color := i
			if i >= 3 {
				color = 3*(i*1700+rng.Uint32N(1700)) + uint32(own)
			}
			err = errors.Join(err, builder.Add([]byte(word), color))
		}
	}
	if err := errors.Join(err, builder.Finish(t.Context())); err != nil {
		t.Fatal(err)
	}
	// At this rate a round of 1 ms costs as much as 100 kB.
	const rate = 100e6
	for round, want := range map[time.Duration]int64{
		13 * time.Millisecond: 1, // each word costs more than a round, and together they are over 4 MiB
		Remote().Round:        1,
		6 * time.Millisecond:  2, // the third word does not fit the first round
	} {
		ix := openIndex(t, path, Options{Device: Device{Round: round, Request: time.Millisecond, BytesPerSecond: rate}, Buffered: true})
		got, stats, err := ix.TopOf(t.Context(), TypedQuery("ant bee c"), 10)
		if err != nil || !slices.Equal(got, []uint32{2, 1, 0}) || stats.Rounds != want || stats.Blocks > stats.BoundBlocks {
			t.Errorf("with rounds of %s the top is %v, and took %+v: %v", round, got, stats, err)
		}
	}
}
