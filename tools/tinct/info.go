package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
)

func newInfoCommand() *cobra.Command {
	var asJSON bool
	var options engine.Options
	cmd := &cobra.Command{
		Use:   "info FILE",
		Short: "Describe an index: its sizes, sections, bounds and I/O mode",
		Example: `  tinct info notes.tinct
  tinct info notes.tinct --json`,
		Args:              wantArgs(cobra.ExactArgs(1)),
		ValidArgsFunction: completeOneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			at, err := parseLocation(args[0])
			if err != nil {
				return err
			}
			info, err := readInfo(cmd.Context(), at, options)
			if err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(newJSONInfo(info))
			}
			return printTable(cmd.OutOrStdout(), 0, describeInfo(info))
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	addBufferedFlag(cmd, &options.Buffered)
	return cmd
}

func readInfo(ctx context.Context, at location, options engine.Options) (engine.Info, error) {
	index, err := new(opener).openIndex(ctx, at, options)
	if err != nil {
		return engine.Info{}, err
	}
	info := index.Info()
	return info, index.Close()
}

type jsonInfo struct {
	engine.Info
	BytesPerPair  float64 `json:"bytes_per_pair"`
	BytesPerPoint float64 `json:"bytes_per_point"`
}

func newJSONInfo(info engine.Info) jsonInfo {
	return jsonInfo{info, ratio(info.Bytes, info.Pairs), ratio(info.Bytes, info.Points)}
}

// ratio is 0 if there is nothing to divide by.
func ratio(amount, among int64) float64 {
	if among == 0 {
		return 0
	}
	return float64(amount) / float64(among)
}

// nouns returns what a user calls a key and a color of this index.
func nouns(info engine.Info) (key, color string) {
	if info.Kind == "text" {
		return "word", "document"
	}
	return "key", "color"
}

func describeInfo(info engine.Info) [][]string {
	kind := fmt.Sprintf("%s, format version %d", info.Kind, info.FormatVersion)
	if info.WordRules > 1 {
		kind += fmt.Sprint(", word rules ", info.WordRules)
	}
	if isCollection(info) {
		kind += fmt.Sprint(", a collection at commit ", info.Commit)
	}
	rows := [][]string{
		{"kind", kind},
		{"built with", describeOptions(info)},
		{"size", fmt.Sprintf("%s, %s of %s", formatBytes(info.Bytes), counted(info.Blocks, "block"), formatBytes(int64(info.BlockSize)))},
	}
	if key, color := nouns(info); info.Kind == "points" {
		rows = append(rows, [][]string{
			{"points", humanize.Comma(info.Points)},
			{"bytes a point", fmt.Sprintf("%.2f", ratio(info.Bytes, info.Points))},
		}...)
	} else {
		rows = append(rows, [][]string{
			{color + "s", humanize.Comma(max(info.Colors, info.Names))},
			{key + "s", humanize.Comma(info.Keys)},
			{"pairs", humanize.Comma(info.Pairs)},
			{"bytes a pair", fmt.Sprintf("%.2f", ratio(info.Bytes, info.Pairs))},
		}...)
	}
	rows = append(rows, [][]string{
		{"B", counted(int64(info.B), "result") + " a block"},
		{"resident", formatBytes(info.ResidentBytes) + " in memory, beside any cache"},
		{"I/O", info.IOMode},
		{},
	}...)
	if isCollection(info) {
		rows = append(rows, describeSegments(info)...)
		rows = append(rows, nil)
	}
	rows = append(rows, []string{"section", "first block", "blocks", "size", "share", "padding"})
	for _, section := range info.Sections {
		size := section.Blocks * int64(info.BlockSize)
		firstBlock := humanize.Comma(section.FirstBlock)
		if isCollection(info) {
			firstBlock = "-" // each segment has its own
		}
		rows = append(rows, []string{
			section.Name, firstBlock, humanize.Comma(section.Blocks), formatBytes(size),
			fmt.Sprintf("%.1f%%", 100*ratio(size, info.Bytes)), fmt.Sprintf("%.1f%%", 100*ratio(section.Padding, size)),
		})
	}
	if len(info.Trees) > 0 {
		rows = append(rows, nil, []string{"tree", "levels"})
	}
	for _, tree := range info.Trees {
		rows = append(rows, []string{tree.Name, strconv.Itoa(tree.Levels)})
	}
	rows = append(rows, nil, []string{"query", "most blocks read for k results", "B"})
	for _, bound := range info.Bounds {
		most := humanize.Comma(bound.Fixed)
		perBlock := "-"
		if bound.PerBlock > 0 {
			most = fmt.Sprintf("%s + %.3g k/B", most, bound.PerBlock)
			perBlock = humanize.Comma(int64(bound.B))
		}
		if bound.Query == "top" || bound.Query == "range-top" {
			most += fmt.Sprint(", for k up to ", info.Top)
		}
		rows = append(rows, []string{bound.Query, most, perBlock})
	}
	return rows
}

func describeSegments(info engine.Info) [][]string {
	_, item := nouns(info)
	if info.Kind == "points" {
		item = "point"
	}
	rows := [][]string{{"segment", "size", item + "s", "deleted"}}
	for _, s := range info.Segments {
		rows = append(rows, []string{s.Name, formatBytes(s.Bytes), humanize.Comma(s.Items), humanize.Comma(s.Deleted)})
	}
	return rows
}

// describeOptions lists the flags that decide what an index answers.
func describeOptions(info engine.Info) string {
	var flags []string
	for flag, given := range map[string]bool{
		"--range": info.Range, fmt.Sprint("--top ", info.Top): info.Top > 0, "--taxonomy": info.Taxonomy, "--above": info.Above,
		"--int-keys": info.IntKeys, "--int-colors": isNumbered(info), "--layout paper": info.PaperLayout,
		"--word-chars " + info.WordChars: info.WordChars != "",
	} {
		if given {
			flags = append(flags, flag)
		}
	}
	if isTyped(info.KeyType) && !info.IntKeys {
		flags = append(flags, "--key-type "+string(info.KeyType))
	}
	for flag, coordType := range map[string]engine.KeyType{"--x-type ": info.XType, "--y-type ": info.YType} {
		if isTyped(coordType) && coordType != engine.TypeInt {
			flags = append(flags, flag+string(coordType))
		}
	}
	slices.Sort(flags)
	return cmp.Or(strings.Join(flags, " "), "the defaults")
}

// isNumbered reports whether colors are the user's own numbers. An empty file does not say.
func isNumbered(info engine.Info) bool {
	return !info.Named && info.Kind != "points" && (info.Colors > 0 || isCollection(info))
}

// printTable aligns rows in columns, by the flags of text/tabwriter. An empty
// row starts a new table.
func printTable(stdout io.Writer, flags uint, rows [][]string) error {
	var text strings.Builder
	for _, row := range rows {
		for i, cell := range row {
			text.WriteString(plain(cell))
			// tabwriter aligns only the cells that a tab ends.
			if i < len(row)-1 || flags&tabwriter.AlignRight != 0 {
				text.WriteByte('\t')
			}
		}
		text.WriteByte('\n')
	}
	table := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', flags)
	if _, err := io.WriteString(table, text.String()); err != nil {
		return err
	}
	return table.Flush()
}
