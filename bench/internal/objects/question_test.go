package objects

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/text"
	"github.com/tinct/tinct/engine"
)

func TestWrongAnswersAreNoticed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "index")
	builder, err := engine.NewTextBuilder(path, structure)
	if err != nil {
		t.Fatal(err)
	}
	err = errors.Join(builder.Add("ann", strings.NewReader("cat")), builder.Add("bob", strings.NewReader("car")), builder.Finish(t.Context()))
	index, openErr := engine.Open(path, engine.Options{})
	if err := errors.Join(err, openErr); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = index.Close() }()
	prefix, typed := text.Query{Kind: text.Prefix, Text: "ca"}, text.Query{Kind: text.Typed, Text: "ca"}
	for _, c := range []struct {
		question
		want error
	}{
		{question{Query: prefix, Colors: roaring.BitmapOf(0, 1)}, nil},
		{question{Query: prefix, Colors: roaring.BitmapOf(0, 2)}, measure.ErrWrongAnswer},
		{question{Query: typed, Top: []hit{{1, "bob"}, {0, "ann"}}}, nil},
		{question{Query: typed, Top: []hit{{1, "bob"}, {0, "anna"}}}, measure.ErrWrongAnswer},
	} {
		if _, err := c.ask(t.Context(), index); !errors.Is(err, c.want) {
			t.Errorf("%+v gave %v", c.question, err)
		}
	}
}
