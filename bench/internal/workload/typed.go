package workload

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/text"
)

// Typed is what stands in a search box: one to three words of a document, of which the last has only its
// first 1 to 6 letters. The last group takes its words from the commonest, which have the longest lists.
func (s *Source) Typed() (Workload, error) {
	shapes := [][]pattern{{anyWord}, {anyWord, anyWord}, {anyWord, anyWord, anyWord}}
	names := []string{"1 word", "2 words", "3 words", "3 of the 20 commonest"}
	commonest := s.commonest(20)
	var readErr error
	w, err := s.fill(Workload{Subject: "typed searches", Columns: "words"}, names, s.PerGroup, func(group int) (draw, bool) {
		if group == len(shapes) {
			s.random.Shuffle(len(commonest), func(i, j int) { commonest[i], commonest[j] = commonest[j], commonest[i] })
			return s.typed(commonest[:min(3, len(commonest))]), true
		}
		words, err := s.termsOfOneDocument(shapes[group])
		readErr = cmp.Or(readErr, err)
		if words == nil {
			return draw{}, false
		}
		return s.typed(words), true
	})
	return w, cmp.Or(readErr, err)
}

// typed stops within the last word.
func (s *Source) typed(words []string) draw {
	const mostLetters = 6
	terms := slices.Clone(words)
	last := terms[len(terms)-1]
	terms[len(terms)-1] = last[:1+s.random.IntN(min(len(last), mostLetters))] + "*"
	d := s.conjunction(terms)
	d.query = text.Query{Kind: text.Typed, Text: strings.TrimSuffix(d.query.Text, "*")}
	return d
}

func (s *Source) commonest(count int) []string {
	lists := slices.Clone(s.lists)
	slices.SortStableFunc(lists, func(a, b corpus.List) int { return cmp.Compare(len(b.Documents), len(a.Documents)) })
	var words []string
	for _, list := range lists[:min(count, len(lists))] {
		words = append(words, list.Word)
	}
	return words
}
