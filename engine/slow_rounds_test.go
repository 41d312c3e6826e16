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
	// Each word has 1.4 MB of colors. Two have the same, and share only the three lowest with the third. So a
	// search has candidates everywhere, and goes all the way down.
	rng := rand.New(rand.NewPCG(6, 6))
	add := func(word string, color uint32) { err = errors.Join(err, builder.Add([]byte(word), color)) }
	for i := range uint32(820_000) {
		color, other := i, i
		if i >= 3 {
			color = 2 * (i*2600 + rng.Uint32N(2600))
			other = color + 1
		}
		if i < 800_000 {
			add("ant", color)
			add("bee", color)
		}
		add("cat", other)
	}
	if err := errors.Join(err, builder.Finish(t.Context())); err != nil {
		t.Fatal(err)
	}
	// At this rate a round of 1 ms costs as much as 100 kB.
	const rate = 100e6
	for round, want := range map[time.Duration]int64{
		13 * time.Millisecond: 1, // each word costs more than a round, and together they are over 4 MiB
		Remote().Round:        1,
		6 * time.Millisecond:  11, // the third word does not fit the first round, and is entered in steps of 146 chunks and up
	} {
		ix := openIndex(t, path, Options{Device: Device{Round: round, Request: time.Millisecond, BytesPerSecond: rate}, Buffered: true})
		got, stats, err := ix.TopOf(t.Context(), TypedQuery("ant bee c"), 10)
		if err != nil || !slices.Equal(got, []uint32{2, 1, 0}) || stats.Rounds != want || stats.Blocks > stats.BoundBlocks || stats.Bytes > 5e6 {
			t.Errorf("with rounds of %s the top is %v, and took %+v: %v", round, got, stats, err)
		}
	}
}
