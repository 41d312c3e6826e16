package search

import (
	"strings"
	"testing"

	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/pager"
)

func TestASearchHoldsFewAnswersHoweverItsTermsAreArranged(t *testing.T) {
	ownBytes := func(_ *pager.Reader, text []byte, _ bool, dst *colorlist.Bitmap) (int64, error) {
		var u colorlist.Union
		for _, b := range text {
			u.Short.AddOne(uint64(b))
		}
		u.Write(dst, colorlist.Everything)
		return 0, nil
	}
	nested := func(opening string) string { return strings.Repeat(opening, 120) + "ab" + strings.Repeat("))", 120) }
	for text, want := range map[string]int64{
		strings.Repeat("ab cb OR ", 20_000) + "d": 2, nested("ab (c OR ("): 2, nested("abc NOT (ab NOT ("): 3,
	} {
		var q boolean.Query
		var s search
		if err := q.Parse(text); err != nil {
			t.Fatal(err)
		}
		root, _ := s.begin(nil, WholeTerms(ownBytes), &q, thresholds{})
		got, err := s.evaluate(root, colorlist.Everything, nil)
		if err != nil || got.Count() != want || len(s.spare) > 8 {
			t.Errorf("%.30s: %d colors from %d more bitmaps, %v", text, got.Count(), len(s.spare), err)
		}
	}
}
