package trie

import (
	"fmt"
	"slices"
	"testing"
)

func TestNodesCloseAfterTheirChildrenWithAllTheirKeys(t *testing.T) {
	var got []string
	walk := Walk[int]{
		Join: func(parent, child *int) { *parent += *child },
		Close: func(label []byte, parentDepth int, keys *int) error {
			got = append(got, fmt.Sprintf("%s under %d has %d", label, parentDepth, *keys))
			return nil
		},
	}
	for _, key := range []string{"car", "cart", "cat", "dog"} {
		if _, err := walk.Advance([]byte(key)); err != nil {
			t.Fatal(err)
		}
		walk.Push([]byte(key), 1)
	}
	if err := walk.Finish(); err != nil {
		t.Fatal(err)
	}
	want := []string{"cart under 3 has 1", "car under 2 has 2", "cat under 2 has 1", "ca under 0 has 3", "dog under 0 has 1", " under -1 has 4"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
