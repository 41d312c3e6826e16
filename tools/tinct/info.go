package main

import (
	"encoding/json"
	"fmt"
	"io"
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
		Args: wantArgs(cobra.ExactArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			info, err := readInfo(args[0], options)
			if err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(struct {
					engine.Info
					BytesPerPair float64 `json:"bytes_per_pair"`
				}{info, bytesPerPair(info)})
			}
			return printTable(cmd.OutOrStdout(), 0, describeInfo(info))
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	addBufferedFlag(cmd, &options.Buffered)
	return cmd
}

func readInfo(path string, options engine.Options) (engine.Info, error) {
	index, err := engine.Open(path, options)
	if err != nil {
		return engine.Info{}, err
	}
	info := index.Info()
	return info, index.Close()
}

func bytesPerPair(info engine.Info) float64 {
	if info.Pairs == 0 {
		return 0
	}
	return float64(info.Bytes) / float64(info.Pairs)
}

// nouns returns what a user calls the keys and the colors of this index.
func nouns(info engine.Info) (keys, colors string) {
	if info.Kind == "text" {
		return "words", "documents"
	}
	return "keys", "colors"
}

func describeInfo(info engine.Info) [][]string {
	keys, colors := nouns(info)
	rows := [][]string{
		{"kind", fmt.Sprintf("%s, format version %d", info.Kind, info.FormatVersion)},
		{"size", fmt.Sprintf("%s, %s blocks of %s", formatBytes(info.Bytes), humanize.Comma(info.Blocks), formatBytes(int64(info.BlockSize)))},
		{colors, humanize.Comma(info.Colors)},
		{keys, humanize.Comma(info.Keys)},
		{"pairs", humanize.Comma(info.Pairs)},
		{"bytes a pair", fmt.Sprintf("%.2f", bytesPerPair(info))},
		{"B", humanize.Comma(int64(info.B)) + " entries a block"},
		{"resident", formatBytes(info.ResidentBytes)},
		{"I/O", info.IOMode},
		{},
		{"section", "first block", "blocks", "size"},
	}
	for _, section := range info.Sections {
		rows = append(rows, []string{section.Name, humanize.Comma(section.FirstBlock), humanize.Comma(section.Blocks), formatBytes(section.Bytes)})
	}
	rows = append(rows, nil, []string{"query", "most blocks read"})
	for _, bound := range info.Bounds {
		rows = append(rows, []string{bound.Query, fmt.Sprintf("%d + %.3g k/B", bound.Fixed, bound.PerBlock)})
	}
	return rows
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
