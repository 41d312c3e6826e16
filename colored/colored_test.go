package colored

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

// buildExample has the keys car {1}, cart {1, 4} and cat {2}, whose colors are named n0 to n4.
func buildExample(t *testing.T, paper bool) *pager.File {
	config := Config{ColorLimit: 5, Memory: 8 << 20, Range: true, Paper: paper, Top: 1, Progress: func(_, _ int64) {}}
	config.ThreeSided.Memory = 4 << 20
	return pagertest.Build(t, keyedtest.BlockSize, 0, func(file *pager.Writer) error {
		WriteNames(file, 5, func(color int) []byte { return fmt.Append(nil, "n", color) })
		w := NewWriter(file, config)
		defer w.Close()
		for _, k := range keyedtest.Example() {
			keyedtest.Must(t, w.Add(k.Key, k.Colors))
		}
		return w.Finish(t.Context())
	})
}

func TestTheReleasedCallsAnswer(t *testing.T) {
	for _, paper := range []bool{false, true} {
		file := buildExample(t, paper)
		r := pagertest.Reader(t, file)
		ix, err := Open(file, r)
		keyedtest.Must(t, err)
		if ix.Keys != 3 || ix.Pairs != 4 || ix.Colors != 3 || ix.StoredTop != 1 || ix.IsPaper() != paper || !ix.HasRanges() || ix.HasTaxonomy() {
			t.Errorf("the index has %+v; paper %v, ranges %v", ix.Summary, ix.IsPaper(), ix.HasRanges())
		}

		var got []string
		note := func(answer Answer, err error) {
			keyedtest.Must(t, err)
			got = append(got, answer.Colors.String())
		}
		note(ix.Match(r, []byte("car"), false))
		note(ix.Match(r, []byte("car"), true))
		note(ix.Top(r, []byte("cat"), 1))
		note(ix.Between(r, []byte("cart"), []byte("cat")))
		note(ix.Ranks(r, Interval{First: 0, End: 1}))
		ranks, common, _, err := ix.Complete(r, []byte("c"))
		keyedtest.Must(t, err)
		got = append(got, fmt.Sprint(ranks), string(common))
		keyedtest.Must(t, ix.EachKey(r, []byte("car"), func(key []byte) bool {
			got = append(got, string(key))
			return true
		}))
		names, err := OpenNames(file)
		keyedtest.Must(t, err)
		keyedtest.Must(t, names.Visit(r, slices.Values([]uint32{4}), func(_ uint32, name []byte) bool {
			got = append(got, string(name))
			return true
		}))
		if want := []string{"{1,4}", "{1}", "{2}", "{1,2,4}", "{1}", "{0 3}", "ca", "car", "cart", "n4"}; !slices.Equal(got, want) {
			t.Errorf("with paper %v: got %q, want %q", paper, got, want)
		}
		keyedtest.Must(t, file.Verify(t.Context(), func(a *pager.Audit) { ix.Audit(a, names) }))
	}
}
