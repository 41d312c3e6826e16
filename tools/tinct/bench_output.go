package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"github.com/tinct/tinct/internal/endpoint"
	"github.com/tinct/tinct/tools/internal/measure"
)

func (b *bench) print(stdout io.Writer, report *measure.Report) error {
	switch {
	case b.csv:
		return b.printCSV(stdout, report)
	case b.json:
		return b.printJSON(stdout, *report)
	}
	if err := printTable(stdout, tabwriter.AlignRight, groupRows(report)); err != nil {
		return err
	}
	return printTable(stdout, 0, b.summaryRows(report))
}

func (b *bench) printJSON(stdout io.Writer, report measure.Report) error {
	var query []string
	for _, arg := range report.Worst.Query {
		query = append(query, plain(arg))
	}
	report.Worst.Query = query
	var measured *string
	if report.Device != nil {
		measured = new(formatDevice(*report.Device))
	}
	return json.NewEncoder(stdout).Encode(struct {
		measure.Report
		Memory         int64   `json:"memory"`
		Device         string  `json:"device"`
		MeasuredDevice *string `json:"measured_device"`
	}{report, int64(b.memory), b.deviceName(b.at), measured})
}

func groupRows(report *measure.Report) [][]string {
	row := func(name string, g measure.Group) []string {
		floor := "-"
		if g.Floor != nil {
			floor = rounded(g.Floor.P50)
		}
		return []string{
			name, humanize.Comma(int64(g.Queries)), fmt.Sprintf("%.3f", g.KOverB),
			rounded(g.Blocks), humanize.Comma(g.MaxBlocks), rounded(g.BoundBlocks), rounded(g.Reads), rounded(g.Rounds),
			rounded(g.Latency.P50), rounded(g.Latency.P99), floor,
		}
	}
	rows := [][]string{{"k", "queries", "k/B", "blocks", "most", "bound", "requests", "rounds", "p50 µs", "p99 µs", "floor µs"}}
	for _, g := range report.Groups {
		name := humanize.Comma(g.MinK)
		if g.MaxK > g.MinK {
			name += "-" + humanize.Comma(g.MaxK)
		}
		rows = append(rows, row(name, g))
	}
	return append(rows, row("all", report.All))
}

// rounded keeps one decimal where that is among the first three digits.
func rounded(value float64) string {
	if value < 99.95 {
		return fmt.Sprintf("%.1f", value)
	}
	return humanize.Comma(int64(math.Round(value)))
}

func (b *bench) summaryRows(report *measure.Report) [][]string {
	fitted := "none: all answers have one size"
	proven := "no line: the bound is the sum over a query's terms"
	if report.Fitted != nil {
		fitted = report.Fitted.String() + " blocks"
	}
	if report.Proven != nil {
		proven = report.Proven.String() + " blocks"
	}
	kernel := "the kernel keeps no count here"
	if report.KernelBytes != nil {
		kernel = humanize.Comma(*report.KernelBytes) + " by the kernel's"
	}
	floor := "not measured: reads are not direct"
	if b.info.Bytes == 0 {
		floor = "not measured: the collection is empty"
	}
	if report.All.Floor != nil {
		floor = describePercentiles(*report.All.Floor) + " for one raw read of each query's bytes"
	}
	device := "not measured: that needs direct reads and an index of 2 MiB"
	if report.Device != nil {
		device = "--device " + formatDevice(*report.Device)
	}
	workload := fmt.Sprintf("%s, %s, %s", report.Kind, counted(int64(report.Clients), "client"), b.describeCache())
	if isCollection(b.info) {
		workload += ", on " + counted(int64(report.Segments), "segment")
	}
	worst := report.Worst
	return [][]string{
		{},
		{"workload", workload},
		{"I/O", fmt.Sprintf("%s; blocks of %s, B = %s", report.IOMode, formatBytes(int64(report.BlockSize)), humanize.Comma(int64(report.B)))},
		{"fitted", fitted},
		{"proven", proven},
		{"worst", fmt.Sprintf("%s of a bound of %s, for %s of %s",
			counted(worst.Blocks, "block"), humanize.Comma(worst.BoundBlocks), counted(worst.K, "result"), quoteQuery(worst.Query))},
		{"bytes", humanize.Comma(report.Bytes) + " by our count, " + kernel},
		{"gaps", fmt.Sprintf("%s read only to join requests, under --device %s", counted(report.GapBlocks, "block"), plain(b.deviceName(b.at)))},
		{"latency", describePercentiles(report.All.Latency)},
		{"floor", floor},
		{"device", device},
		{"rate", rounded(report.QueriesPerSecond) + " queries a second"},
	}
}

func quoteQuery(args []string) string { return strings.Trim(fmt.Sprintf("%.60q", args), "[]") }

func describePercentiles(p measure.Percentiles) string {
	return fmt.Sprintf("p50 %s µs, p99 %s µs", rounded(p.P50), rounded(p.P99))
}

func (b *bench) describeCache() string {
	if b.memory == 0 {
		return "no cache"
	}
	return "a cache of " + b.memory.String()
}

func (b *bench) printCSV(stdout io.Writer, report *measure.Report) error {
	var header []string
	for _, parameter := range b.kind.parameters {
		header = append(header, strings.ToLower(parameter))
	}
	header = append(header, "count", "k_over_b", "blocks", "bound_blocks", "bytes", "reads", "rounds", "cache_hits", "micros", "floor_micros")
	table := csv.NewWriter(stdout)
	if err := table.Write(header); err != nil {
		return err
	}
	takesNumbers := b.kind.name == pointsQuery.name || isTyped(b.info.KeyType)
	for _, s := range report.Samples {
		var row []string
		for _, arg := range s.Query {
			if _, err := strconv.ParseFloat(arg, 64); err != nil || endpoint.Infinity(arg) != 0 || !takesNumbers {
				arg = inertCell(arg)
			}
			row = append(row, arg)
		}
		row = append(row, strconv.FormatInt(s.K, 10), fmt.Sprintf("%.6f", ratio(s.K, int64(report.B))))
		for _, n := range []int64{s.Blocks, s.BoundBlocks, s.Bytes, s.Reads, s.Rounds, s.CacheHits} {
			row = append(row, strconv.FormatInt(n, 10))
		}
		floor := ""
		if s.Direct {
			floor = fmt.Sprintf("%.1f", micros(s.Floor))
		}
		if err := table.Write(append(row, fmt.Sprintf("%.1f", micros(s.Elapsed)), floor)); err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

// inertCell puts an apostrophe before text that a spreadsheet would run as a formula, and before
// an apostrophe, so that taking one off always gives the text back.
func inertCell(text string) string {
	text = plain(text)
	if first, _ := utf8.DecodeRuneInString(strings.TrimSpace(text)); strings.ContainsRune("=+-@＝＋－＠'", first) {
		return "'" + text
	}
	return text
}
