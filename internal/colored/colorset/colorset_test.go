package colorset

import (
	"errors"
	"testing"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/wire"
)

func listOf(colors ...uint32) colorlist.List {
	d := wire.NewDecoder(new(colorlist.Encoder).Append(nil, colors))
	return colorlist.Next(&d)
}

func TestDecodeRefusesAColorAtTheLimit(t *testing.T) {
	var set colorlist.Set
	for limit, want := range map[int64]bool{0: false, 4: false, 5: true} {
		if _, ok := Decode(&set, listOf(1, 4), limit); ok != want {
			t.Errorf("the colors 1 and 4 under the limit %d: got %v", limit, ok)
		}
	}
}

func TestCollectForgetsAFailedQuery(t *testing.T) {
	failure := errors.New("failed")
	var colors colorlist.Bitmap
	err := Collect(&colors, func(set *colorlist.Set) error {
		set.Add([]uint32{7})
		return failure
	})
	if !errors.Is(err, failure) {
		t.Fatalf("got %v", err)
	}
	err = Collect(&colors, func(*colorlist.Set) error { return nil })
	if err != nil || colors.Count() > 0 {
		t.Errorf("got %v, %v; want no colors", colors.Roaring(), err)
	}
}

func TestARowShowsTheFirstSixColors(t *testing.T) {
	colors := []uint32{1, 2, 3, 4, 5, 6, 7}
	row := Row(outline.Text("key"), listOf(colors...), colors)
	if len(row) != len(Columns("key")) || row[2].Number != 7 || row[3].Text != "1 2 3 4 5 6 ..." {
		t.Errorf("got %v", row)
	}
}
