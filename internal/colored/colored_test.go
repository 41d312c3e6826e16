package colored

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

func build(t *testing.T, s keyedtest.Shape, config Config) (*pager.File, *Index) {
	config.ColorLimit = s.ColorLimit
	config.Memory = 8 << 20
	config.ThreeSided.Memory = 4 << 20
	config.Progress = func(_, _ int64) {}
	file := pagertest.Build(t, keyedtest.BlockSize, s.Resident, func(file *pager.Writer) error {
		w := NewWriter(file, config)
		defer w.Close()
		for _, k := range s.Lists {
			if err := w.Add(k.Key, k.Colors); err != nil {
				return err
			}
		}
		return w.Finish(t.Context())
	})
	ix, err := Open(file, pagertest.Reader(t, file))
	keyedtest.Must(t, err)
	return file, ix
}

func TestBothLayoutsEqualBruteForce(t *testing.T) {
	keyedtest.EachShape(t, func(t *testing.T, s keyedtest.Shape) {
		t.Run("covers", func(t *testing.T) { testLayout(t, s, Config{Range: true, Top: 3}) })
		t.Run("paper", func(t *testing.T) { testLayout(t, s, Config{Paper: true, Top: 3}) })
	})
}

func testLayout(t *testing.T, s keyedtest.Shape, config Config) {
	file, ix := build(t, s, config)
	if ix.totals() != s.Lists.Totals() || ix.IsPaper() != config.Paper || !ix.HasRanges() {
		t.Fatalf("the index has %+v, want %+v; paper %v, ranges %v", ix.totals(), s.Lists.Totals(), ix.IsPaper(), ix.HasRanges())
	}
	r := pagertest.Reader(t, file)
	expect := func(query string, ranks keyed.Interval, ask func() (Answer, error)) {
		t.Helper()
		answer, err := ask()
		keyedtest.Must(t, err)
		keyedtest.SameColors(t, query, answer.Colors, s.Lists.Colors(ranks))
		keyedtest.WithinBound(t, query, r, answer.Bound)
	}
	expect("ranks past both ends", s.Lists.Prefix(nil), func() (Answer, error) { return ix.Ranks(r, Interval{-5, ix.Keys + 5}) })
	probes := s.Lists.Probes(60)
	for i, text := range probes {
		quoted, prefix, high := fmt.Sprintf("%q", text), s.Lists.Prefix(text), probes[i/2]
		expect("prefix "+quoted, prefix, func() (Answer, error) { return ix.Match(r, text, false) })
		expect("key "+quoted, s.Lists.Between(text, text), func() (Answer, error) { return ix.Match(r, text, true) })
		expect("range from "+quoted, s.Lists.Between(text, high), func() (Answer, error) { return ix.Between(r, text, high) })
		expect("more than the stored top of "+quoted, prefix, func() (Answer, error) { return ix.Top(r, text, config.Top+1) })

		top, err := ix.Top(r, text, 1)
		keyedtest.Must(t, err)
		if want := s.Lists.Colors(prefix); len(want) > 0 && top.Colors.Maximum() != slices.Max(want) {
			t.Fatalf("the top color of %s is %d, want %d", quoted, top.Colors.Maximum(), slices.Max(want))
		}
		keyedtest.WithinBound(t, "top of "+quoted, r, top.Bound)

		ranks, common, bound, err := ix.Complete(r, text)
		if err != nil || ranks != Interval(prefix) || !bytes.Equal(common, s.Lists.Common(prefix)) {
			t.Fatalf("Complete(%s) = %v, %q, %v; want %v", quoted, ranks, common, err, prefix)
		}
		keyedtest.WithinBound(t, "completion of "+quoted, r, bound)
	}
	audit := func(a *pager.Audit) { ix.Audit(a, nil) }
	keyedtest.Sound(t, file, audit, audit)
}

func TestWhatWasNotBuiltIsAnError(t *testing.T) {
	file, ix := build(t, keyedtest.Shape{Lists: keyedtest.Example(), ColorLimit: 5}, Config{})
	r := pagertest.Reader(t, file)
	if _, err := ix.Between(r, nil, []byte("z")); err == nil || ix.HasRanges() {
		t.Error("an index without ranges answered one")
	}
	if _, _, err := ix.Relax(r, "cat", 1); err == nil || ix.HasTaxonomy() {
		t.Error("an index without a taxonomy relaxed a term")
	}
}

func TestTheExampleOfASummary(t *testing.T) {
	_, ix := build(t, keyedtest.Shape{Lists: keyedtest.Example(), ColorLimit: 5}, Config{})
	if got := fmt.Sprintf("% x", ix.encode()); got != "03 04 03 05 00 05" {
		t.Errorf("the parameters are %s", got)
	}
}
