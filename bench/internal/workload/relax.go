package workload

import (
	"maps"
	"slices"
	"strings"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/report"
	"github.com/tinct/tinct/bench/internal/text"
)

var climbs = []int{1, 2, 4, 6}

// Subtrees ask for all that is under a node, which is reached by climbing from a word drawn by its pairs.
func (s *Source) Subtrees(edges []corpus.Edge) (Workload, error) {
	parents := map[string][]string{}
	children := map[string][]string{}
	for _, edge := range edges {
		parents[edge.Child] = append(parents[edge.Child], edge.Parent)
		children[edge.Parent] = append(children[edge.Parent], edge.Child)
	}
	w := Workload{Subject: "subtrees of a taxonomy of " + report.Whole(float64(len(edges))) + " edges", Columns: "levels above a word"}
	return s.fill(w, names(climbs), s.PerGroup, func(group int) (draw, bool) {
		node := s.word()
		for range climbs[group] {
			if len(parents[node]) == 0 {
				return draw{}, false
			}
			node = parents[node][s.random.IntN(len(parents[node]))]
		}
		under := map[string]bool{}
		collect(node, children, under)
		// A peer is given only the words that the corpus has.
		var lists []corpus.List
		var words []string
		var rows int
		for _, term := range slices.Sorted(maps.Keys(under)) {
			for _, list := range s.matching(term) {
				lists = append(lists, list)
				words = append(words, term)
				rows = rows + len(list.Documents)
			}
		}
		return draw{text.Query{Kind: text.Under, Node: node, Text: strings.Join(words, " ")}, s.union(lists), rows}, true
	})
}

func collect(node string, children map[string][]string, under map[string]bool) {
	if under[node] {
		return
	}
	under[node] = true
	for _, child := range children[node] {
		collect(child, children, under)
	}
}
