package prefix

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tinct/tinct/bench/internal/report"
)

type results struct {
	workload
	engines []measurement
}

func (r results) markdown(b Benchmark) string {
	heading := fmt.Sprintf("## %s\n\n%s documents, %s of text; %d prefixes (seed %d), timed %d times each. "+
		"Every engine's answers equal those of a scan of the corpus.\n",
		r.corpus.Name, report.Whole(float64(r.corpus.Documents)), report.Megabytes(r.corpus.Bytes),
		len(r.queries), b.Seed, b.Repeats)
	parts := []string{heading}
	for _, table := range []report.Table{r.indexes(), r.times(), r.speedups(b.Baseline), r.device(), r.load()} {
		if len(table.Rows) > 0 {
			parts = append(parts, table.Markdown())
		}
	}
	return strings.Join(parts, "\n")
}

func (r results) indexes() report.Table {
	table := report.Table{Header: []string{"index", "size", "without names", "build"}}
	listed := map[string]bool{}
	for _, m := range r.engines {
		if listed[m.label.Index] {
			continue
		}
		listed[m.label.Index] = true
		withoutNames, build := m.index.Bytes, "not measured"
		if m.profile != nil {
			withoutNames -= m.profile.NameBytes
		}
		if m.index.BuildTime > 0 {
			build = report.Number(m.index.BuildTime.Seconds()) + " s"
		}
		table.Add(m.label.Index, report.Megabytes(m.index.Bytes), report.Megabytes(withoutNames), build)
	}
	return table
}

func (r results) times() report.Table {
	table := lengthTable("mean µs, by prefix length")
	for _, m := range r.engines {
		table.AddNumbers(m.label.Name, r.typical(m, elapsed)...)
		if m.hasFloor() {
			table.AddNumbers("floor: one raw direct read", r.typical(m, floor)...)
		}
	}
	matches := make([]float64, len(r.answers))
	for i, answer := range r.answers {
		matches[i] = float64(answer.GetCardinality())
	}
	table.AddNumbers("*documents matched*", r.perLength(matches, mean)...)
	return table
}

func (r results) speedups(baseline string) report.Table {
	table := lengthTable("times as fast as " + baseline)
	base := slices.IndexFunc(r.engines, func(m measurement) bool { return m.label.Name == baseline })
	for i, m := range r.engines {
		if base >= 0 && i != base {
			table.AddNumbers(m.label.Name, quotients(r.typical(r.engines[base], elapsed), r.typical(m, elapsed))...)
		}
	}
	return table
}

func (r results) device() report.Table {
	table := lengthTable("device reads a query: mean (maximum)")
	for _, m := range r.engines {
		if m.samples[0][0].Device == nil {
			continue
		}
		table.Add(m.label.Name+": blocks", r.meanAndMaximum(m, blocks)...)
		table.Add(m.label.Name+": requests", r.meanAndMaximum(m, requests)...)
		table.Add(m.label.Name+": rounds", r.meanAndMaximum(m, rounds)...)
		if m.hasFloor() {
			table.AddNumbers(m.label.Name+": time over the floor", quotients(r.typical(m, elapsed), r.typical(m, floor))...)
		}
	}
	return table
}

func (r results) meanAndMaximum(m measurement, read metric) []string {
	means, maxima := r.typical(m, read), r.worst(m, read)
	cells := make([]string, len(means))
	for i := range cells {
		cells[i] = fmt.Sprintf("%s (%s)", report.Number(means[i]), report.Whole(maxima[i]))
	}
	return cells
}

func (r results) load() report.Table {
	table := report.Table{Header: []string{
		"all lengths mixed", "I/O", "allocations a query", "queries/s, 1 client", "2 clients", "2 against 1",
	}}
	for _, m := range r.engines {
		if p := m.profile; p != nil {
			table.Add(m.label.Name, p.IOMode, report.Number(p.AllocationsPerQuery),
				report.Number(p.OneClient), report.Number(p.TwoClients), report.Number(p.TwoClients/p.OneClient))
		}
	}
	return table
}

func (m measurement) hasFloor() bool {
	cost := m.samples[0][0].Device
	return cost != nil && cost.Floor > 0
}

func lengthTable(title string) report.Table {
	header := []string{title}
	for _, length := range lengths {
		header = append(header, strconv.Itoa(length))
	}
	return report.Table{Header: header}
}
