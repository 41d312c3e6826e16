package main

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/tools/internal/input"
)

var recordColumns = []input.Column{
	{Role: "name", Aliases: []string{"id", "doc id", "document id", "title", "path", "file", "file name", "url"}},
	{Role: "text", Aliases: []string{"body", "content", "contents", "description"}, MayBeEmpty: true},
}

func newBuildTextCommand() *cobra.Command {
	var b build
	var records bool
	cmd := &cobra.Command{
		Use:   "text -o FILE INPUT...",
		Short: "Index the words of files, folders or records",
		Long: `Index the words of documents. Each file, named or found in a folder, is one
document, called by its path. Binary and unreadable files in a folder are
skipped and counted. With --records, each row of name and text is a document.`,
		Example: `  tinct build text -o notes.tinct ~/notes
  tinct build text -o posts.tinct --records posts.jsonl.gz
  tinct build text -o papers.tinct --records --columns doi,abstract papers.csv`,
		PreRunE: func(cmd *cobra.Command, _ []string) error {
			if i := slices.IndexFunc(rowFlags, cmd.Flags().Changed); i >= 0 && !records {
				return usageError(cmd, fmt.Errorf("--%s is for rows; add --records", rowFlags[i]))
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&records, "records", false, "read rows of name and text, a document each")
	return b.command(cmd, func(ctx context.Context, b *build, options engine.BuildOptions) error {
		if records {
			return loadRecords(ctx, b, options)
		}
		return loadDocuments(ctx, b, options)
	})
}

func loadDocuments(ctx context.Context, b *build, options engine.BuildOptions) error {
	builder, err := engine.NewTextBuilder(b.output, options)
	if err != nil {
		return err
	}
	return finish(ctx, builder, b.reader.Documents(ctx, b.inputs, b.output, builder.Add))
}

func loadRecords(ctx context.Context, b *build, options engine.BuildOptions) error {
	builder, err := engine.NewTextBuilder(b.output, options)
	if err != nil {
		return err
	}
	var text bytes.Reader
	return finish(ctx, builder, b.eachRow(ctx, recordColumns, func(row *input.Row) error {
		text.Reset(row.Text(1))
		return builder.Add(string(row.Text(0)), &text)
	}))
}
