// Package workload draws the queries on a corpus, and answers them from a scan of it. Engines that
// agree with the scan agree with each other, and one that does not is known to be the wrong one.
package workload

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/text"
)

// Workload is the same for every engine.
type Workload struct {
	// Subject says what the queries are, and Columns how they are grouped.
	Subject, Columns string
	Queries          []text.Query
	Groups           measure.Groups
	// Answers is nil where only another engine can say what they are.
	Answers []*roaring.Bitmap
	// Rows is, for each query, how many pairs its words have, where that is of interest.
	Rows []float64
}

// Source draws workloads.
type Source struct {
	// PerGroup is the number of queries in a group of a workload, 40 at first.
	PerGroup int

	corpus corpus.Corpus
	lists  []corpus.List
	// before counts the pairs ahead of each list, and last of all.
	before []int
	random *rand.Rand
}

// NewSource holds all the pairs of a corpus in memory.
func NewSource(ctx context.Context, c corpus.Corpus, seed uint64) (*Source, error) {
	lists, err := c.Lists(ctx)
	if err != nil {
		return nil, err
	}
	if len(lists) == 0 {
		return nil, fmt.Errorf("corpus %s has no word", c.Name)
	}
	s := &Source{PerGroup: 40, corpus: c, lists: lists, before: make([]int, len(lists)+1), random: rand.New(rand.NewPCG(seed, 0))}
	for i, list := range lists {
		s.before[i+1] = s.before[i] + len(list.Documents)
	}
	return s, nil
}

// draw is one query with its answer.
type draw struct {
	query  text.Query
	answer *roaring.Bitmap
	rows   int
}

// fill completes a workload with a group for each name. An attempt may fail, and is then made again.
func (s *Source) fill(w Workload, names []string, perGroup int, attempt func(group int) (draw, bool)) (Workload, error) {
	const patience = 100_000
	w.Groups.Names = names
	for i := range perGroup * len(names) {
		w.Groups.Of = append(w.Groups.Of, i/perGroup)
	}
	// Groups take turns at random, so that drift during a pass favours none.
	s.random.Shuffle(len(w.Groups.Of), func(i, j int) { w.Groups.Of[i], w.Groups.Of[j] = w.Groups.Of[j], w.Groups.Of[i] })
	for _, group := range w.Groups.Of {
		d, ok := attempt(group)
		for attempts := 1; !ok; attempts++ {
			if attempts == patience {
				return Workload{}, fmt.Errorf("corpus %s has too few %s for %s: %s", s.corpus.Name, w.Subject, w.Columns, names[group])
			}
			d, ok = attempt(group)
		}
		w.Queries = append(w.Queries, d.query)
		if d.answer != nil {
			w.Answers = append(w.Answers, d.answer)
		}
		if d.rows > 0 {
			w.Rows = append(w.Rows, float64(d.rows))
		}
	}
	return w, nil
}

// word is that of a (word, document) pair chosen evenly. A common word may so come up more than
// once, as it would from users.
func (s *Source) word() string {
	word, _ := s.pair()
	return word
}

func (s *Source) pair() (word string, document uint32) {
	number := s.random.IntN(s.before[len(s.lists)])
	place := sort.SearchInts(s.before, number+1) - 1
	return s.lists[place].Word, s.lists[place].Documents[number-s.before[place]]
}

// rank is the place of the first word that is not below key.
func (s *Source) rank(key string) int {
	place, _ := slices.BinarySearchFunc(s.lists, key, func(l corpus.List, key string) int { return strings.Compare(l.Word, key) })
	return place
}

// matching returns the lists of a word, or of a prefix*.
func (s *Source) matching(term string) []corpus.List {
	if prefix, found := strings.CutSuffix(term, "*"); found {
		return s.lists[s.rank(prefix):s.rank(prefix+"\xff")]
	}
	return s.lists[s.rank(term):s.rank(term+"\x00")]
}

func (s *Source) union(lists []corpus.List) *roaring.Bitmap {
	bits := make([]uint64, s.corpus.Documents/64+1)
	for _, list := range lists {
		for _, id := range list.Documents {
			bits[id/64] |= 1 << (id % 64)
		}
	}
	return roaring.FromDense(bits, true)
}

// Head is the workload on the first documents of its corpus.
func (w Workload) Head(documents int) Workload {
	head := roaring.New()
	head.AddRange(0, uint64(documents))
	w.Answers = slices.Clone(w.Answers)
	for i, answer := range w.Answers {
		w.Answers[i] = roaring.And(answer, head)
	}
	return w
}

// keepLast turns the queries into those of a kind that asks for their last k documents.
func (w Workload) keepLast(kind text.Kind, k int) {
	for i, answer := range w.Answers {
		w.Queries[i].Kind = kind
		w.Queries[i].Limit = k
		w.Answers[i] = roaring.New()
		for id := range roaring.Backward(answer) {
			if w.Answers[i].GetCardinality() == uint64(k) {
				break
			}
			w.Answers[i].Add(id)
		}
	}
}
