package sqljoin

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/report"
)

func (b *Benchmark) markdown(questions []*question) string {
	var tables []report.Table
	for _, q := range questions {
		tables = append(tables, q.table())
	}
	sizes := report.Table{Header: []string{"index", "size", "build"}}
	for _, name := range slices.Sorted(maps.Keys(b.indexes)) {
		sizes.Add(name, report.Megabytes(b.indexes[name].Bytes), b.indexes[name].BuildCell())
	}
	paragraph := fmt.Sprintf("%s files, and %d prefixes of each length. Every statement gave the rows of a scan of the corpus.",
		report.Whole(float64(b.Corpus.Documents)), perGroup)
	return report.Section(b.Corpus.Name+": joins in SQL", paragraph, append(tables, sizes)...)
}

func (q *question) table() report.Table {
	table := q.Groups.Table(fmt.Sprintf("µs for %s, by %s", q.title, q.Columns))
	rows := make([]float64, len(q.Answers))
	for i, answer := range q.Answers {
		rows[i] = float64(answer.GetCardinality())
	}
	table.AddNumbers("rows", q.Groups.Reduce(rows, measure.Mean)...)
	for _, t := range q.timings {
		table.AddNumbers(t.name, t.micros...)
	}
	if q.floor != nil {
		table.AddNumbers("floor: no search, in Go", q.floor...)
	}
	ours, theirs := q.fastest(false), q.fastest(true)
	table.AddNumbers("fastest tinct", ours...)
	table.AddNumbers("fastest FTS5", theirs...)
	table.AddNumbers("fastest FTS5 over fastest tinct", measure.Quotients(theirs, ours)...)
	return table
}

// fastest may take each length of prefix from another set-up.
func (q *question) fastest(ofPeers bool) []float64 {
	least := slices.Repeat([]float64{math.Inf(1)}, len(q.Groups.Names))
	for _, t := range q.timings {
		if t.isPeer != ofPeers {
			continue
		}
		for i, micros := range t.micros {
			least[i] = min(least[i], micros)
		}
	}
	return least
}
