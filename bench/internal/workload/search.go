package workload

import (
	"strings"

	"github.com/tinct/tinct/bench/internal/text"
)

// Conjunctions are what a search box gets: whole words, or a word and the start of the next one.
func (s *Source) Conjunctions() (Workload, error) {
	w := Workload{Subject: "conjunctions", Columns: "terms"}
	// A term is a prefix of that length, or a whole word if 0.
	shapes := [][]int{{0}, {0, 0, 0}, {0, 1}, {0, 2}}
	names := []string{"1 word", "3 words", "word, 1 letter", "word, 2 letters"}
	return s.fill(w, names, s.PerGroup, func(group int) (draw, bool) {
		var terms []string
		for _, length := range shapes[group] {
			term := s.word()
			if len(term) < length {
				return draw{}, false
			}
			if length > 0 {
				term = term[:length] + "*"
			}
			terms = append(terms, term)
		}
		return s.conjunction(terms), true
	})
}

func (s *Source) conjunction(terms []string) draw {
	answer := s.union(s.matching(terms[0]))
	for _, term := range terms[1:] {
		answer.And(s.union(s.matching(term)))
	}
	return draw{query: text.Query{Kind: text.All, Text: strings.Join(terms, " ")}, answer: answer}
}

// Booleans are random expressions. They have no Answers, as FTS5 is to say what they mean.
func (s *Source) Booleans() (Workload, error) {
	w := Workload{Subject: "boolean queries", Columns: "depth of parentheses"}
	return s.fill(w, []string{"0", "up to 1", "up to 2"}, 100, func(depth int) (draw, bool) {
		return draw{query: text.Query{Kind: text.Boolean, Text: s.expression(depth)}}, true
	})
}

// expression leaves the operators to their precedence. FTS5 takes an implicit AND only between terms.
func (s *Source) expression(depth int) string {
	var parts []string
	for i := range 2 + s.random.IntN(3) {
		if i > 0 {
			parts = append(parts, []string{"AND", "OR", "NOT"}[s.random.IntN(3)])
		}
		switch choice := s.random.IntN(3); {
		case choice == 0 && depth > 0:
			parts = append(parts, "("+s.expression(depth-1)+")")
		case choice == 1:
			parts = append(parts, s.term(), s.term())
		default:
			parts = append(parts, s.term())
		}
	}
	return strings.Join(parts, " ")
}

func (s *Source) term() string {
	word := s.word()
	if s.random.IntN(4) > 0 {
		return word
	}
	return word[:1+s.random.IntN(len(word))] + "*"
}
