package workload

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/text"
)

const (
	// A rare word has at most mostRare documents, and a common one has more.
	mostRare = 100
	// A search has many results if it has at least manyResults.
	manyResults = 1000
)

// A pattern makes a term of a word, if the word suits it.
type pattern func(word string) (term string, ok bool)

func anyWord(word string) (string, bool) { return word, true }

func (s *Source) rareWord(word string) (string, bool) {
	return word, len(s.lists[s.rank(word)].Documents) <= mostRare
}

func (s *Source) commonWord(word string) (string, bool) {
	_, rare := s.rareWord(word)
	return word, !rare
}

func prefixOf(length int) pattern {
	return func(word string) (string, bool) {
		if len(word) < length {
			return "", false
		}
		return word[:length] + "*", true
	}
}

// DocumentSearches are conjunctions whose terms come from one document. Among millions of short
// documents, words drawn apart would seldom meet.
func (s *Source) DocumentSearches() (Workload, error) {
	names := []string{"rare, common", "rare, `q*`", "rare, `quer*`", "3 words", "2 words, `q*`"}
	shapes := [][]pattern{
		{s.rareWord, s.commonWord}, {s.rareWord, prefixOf(1)}, {s.rareWord, prefixOf(4)},
		{anyWord, anyWord, anyWord}, {anyWord, anyWord, prefixOf(1)},
	}
	var readErr error
	w, err := s.fill(Workload{Subject: "conjunctions", Columns: "terms"}, names, s.PerGroup, func(group int) (draw, bool) {
		terms, err := s.termsOfOneDocument(shapes[group])
		readErr = cmp.Or(readErr, err)
		if terms == nil {
			return draw{}, false
		}
		return s.conjunction(terms), true
	})
	return w.groupByGroup(), cmp.Or(readErr, err)
}

// groupByGroup keeps each group's queries together. Where one group takes a thousand times as long as
// another, its queries would otherwise empty the processor's caches ahead of each of the other's.
func (w Workload) groupByGroup() Workload {
	sorted := Workload{Subject: w.Subject, Columns: w.Columns, Groups: measure.Groups{Names: w.Groups.Names}}
	for group := range w.Groups.Names {
		for i, query := range w.Queries {
			if w.Groups.Of[i] == group {
				sorted.Groups.Of = append(sorted.Groups.Of, group)
				sorted.Queries = append(sorted.Queries, query)
				sorted.Answers = append(sorted.Answers, w.Answers[i])
			}
		}
	}
	return sorted
}

// TopSearches ask for the last k documents of conjunctions that have many results.
func (s *Source) TopSearches(k int) (Workload, error) {
	const example = "static int s*"
	names := []string{"3 words", "2 words, `q*`", "`" + example + "`"}
	shapes := [][]pattern{{anyWord, anyWord, anyWord}, {anyWord, anyWord, prefixOf(1)}}
	var readErr error
	w := Workload{Subject: "top-" + strconv.Itoa(k) + " conjunctions", Columns: "terms"}
	w, err := s.fill(w, names, s.PerGroup, func(group int) (draw, bool) {
		if group == len(shapes) {
			return s.conjunction(strings.Fields(example)), true
		}
		terms, err := s.termsOfOneDocument(shapes[group])
		readErr = cmp.Or(readErr, err)
		if terms == nil {
			return draw{}, false
		}
		d := s.conjunction(terms)
		return d, d.answer.GetCardinality() >= manyResults
	})
	w.keepLast(text.TopAll, k)
	return w, cmp.Or(readErr, err)
}

// termsOfOneDocument draws a (word, document) pair for the first pattern, and other words of that
// document for the rest. If a word does not suit its pattern, there are no terms.
func (s *Source) termsOfOneDocument(shape []pattern) ([]string, error) {
	word, document := s.pair()
	first, ok := shape[0](word)
	if !ok {
		return nil, nil
	}
	others, err := s.corpus.Words(document)
	if err != nil {
		return nil, err
	}
	others = slices.DeleteFunc(others, func(other string) bool { return other == word })
	if len(others) < len(shape)-1 {
		return nil, nil
	}
	order := s.random.Perm(len(others))
	terms := []string{first}
	for i, next := range shape[1:] {
		term, ok := next(others[order[i]])
		if !ok {
			return nil, nil
		}
		terms = append(terms, term)
	}
	return terms, nil
}
