package workload

import (
	"fmt"
	"slices"
	"sort"
	"strconv"

	"github.com/tinct/tinct/bench/internal/report"
	"github.com/tinct/tinct/bench/internal/text"
)

var lengths = []int{1, 2, 3, 4, 6}

func names(numbers []int) []string {
	names := make([]string, len(numbers))
	for i, number := range numbers {
		names[i] = report.Whole(float64(number))
	}
	return names
}

// Prefixes are the starts of words, drawn by their pairs among those that are long enough.
func (s *Source) Prefixes() (Workload, error) {
	w := Workload{Subject: "prefixes", Columns: "prefix length"}
	return s.fill(w, names(lengths), s.PerGroup, func(group int) (draw, bool) {
		word := s.word()
		if len(word) < lengths[group] {
			return draw{}, false
		}
		prefix := word[:lengths[group]]
		return draw{query: text.Query{Kind: text.Prefix, Text: prefix}, answer: s.union(s.matching(prefix + "*"))}, true
	})
}

// Top asks for the last k documents of each of Prefixes.
func (s *Source) Top(k int) (Workload, error) {
	w, err := s.Prefixes()
	w.Subject = "top-" + strconv.Itoa(k) + " prefixes"
	w.keepLast(text.Top, k)
	return w, err
}

// RangesOfAllSizes are Ranges from 100 pairs up to nine tenths of all.
func (s *Source) RangesOfAllSizes() (Workload, error) {
	pairs := s.before[len(s.lists)]
	rows := []int{100, min(10_000, pairs/10), pairs / 100, pairs / 10, pairs / 10 * 9}
	slices.Sort(rows)
	return s.Ranges(slices.Compact(rows))
}

// Ranges start at a word chosen evenly, and have the given numbers of pairs or up to a tenth more.
func (s *Source) Ranges(rows []int) (Workload, error) {
	for _, count := range rows {
		if count < 1 {
			return Workload{}, fmt.Errorf("a range cannot have %d rows", count)
		}
	}
	w := Workload{Subject: "ranges", Columns: "rows"}
	return s.fill(w, names(rows), s.PerGroup, func(group int) (draw, bool) {
		first := s.random.IntN(len(s.lists))
		end := sort.SearchInts(s.before, s.before[first]+rows[group])
		if end > len(s.lists) || s.before[end]-s.before[first] > rows[group]+rows[group]/10 {
			return draw{}, false
		}
		query := text.Query{Kind: text.Range, Text: s.lists[first].Word, Last: s.lists[end-1].Word}
		// Lucene refuses a range whose ends make too large an automaton.
		if len(query.Text)+len(query.Last) > 500 {
			return draw{}, false
		}
		return draw{query, s.union(s.lists[first:end]), s.before[end] - s.before[first]}, true
	})
}
