package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/tools/internal/input"
)

func newBuildCommand() *cobra.Command {
	return commandGroup(&cobra.Command{
		Use:   "build",
		Short: "Build an index file from text, pairs or points",
		Long: `Build an index file. An INPUT may be compressed by gzip or zstd, or - for standard input.
The file appears only when it is complete; until then an older one stays usable.`,
	}, newBuildTextCommand(), newBuildPairsCommand(), newBuildPointsCommand())
}

// build is one run of a build command: its flags, and the input it reads.
type build struct {
	output          string
	memory          byteSize
	blockSize       byteSize
	options         engine.BuildOptions
	score, taxonomy string

	inputs               []string
	reader               input.Reader
	rows                 input.RowOptions
	header, noHeader     bool
	comments, noComments bool
}

// A loader feeds a build's input to a builder, and finishes the index.
type loader func(ctx context.Context) error

// rowFlags are the flags that only rows have a use for.
var rowFlags = []string{"header", "no-header", "columns", "format", "delimiter", "decimal", "score", "skip-lines", "skip-bad-rows", "comments", "no-comments"}

// command gives cmd the flags and behavior that all build commands share.
// Each of checks may refuse the flags that are cmd's own.
func (b *build) command(cmd *cobra.Command, load loader, checks ...func(*cobra.Command) error) *cobra.Command {
	b.addOutputFlags(cmd)
	b.addInputFlags(cmd)
	completeFlags(cmd)

	cmd.Args = wantArgs(cobra.MinimumNArgs(1))
	cmd.RunE = func(cmd *cobra.Command, inputs []string) error {
		b.inputs = inputs
		if err := checkUsage(cmd, append(checks, b.checkOutput, b.settleFlags)...); err != nil {
			return err
		}
		summary, err := b.run(cmd, load)
		if err != nil {
			return err
		}
		printMessage(cmd.ErrOrStderr(), b.output+": "+summary)
		return nil
	}
	return cmd
}

func (b *build) addOutputFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&b.output, "output", "o", "", "write the index to `FILE`")
	b.addBlockSizeFlag(cmd)
	b.addWorkFlags(cmd)
}

func (b *build) addBlockSizeFlag(cmd *cobra.Command) {
	cmd.Flags().Var(&b.blockSize, "block-size", "bytes a block, a power of two (default 4KiB)")
}

func (b *build) addWorkFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(&b.memory, "memory", "memory budget; what does not fit is sorted on disk (default 256MiB)")
	flags.StringVar(&b.options.TempDir, "temp-dir", "", "keep temporary files in `DIR` (default: beside the index, or the system's for a collection on S3)")
}

func (b *build) addInputFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&b.header, "header", false, "the first row names the columns")
	flags.BoolVar(&b.noHeader, "no-header", false, "the first row is data")
	flags.StringSliceVar(&b.rows.Columns, "columns", nil, "the columns to read, as `A,B`: names, paths such as user.id, or numbers from 1")
	flags.IntVar(&b.rows.SkipLines, "skip-lines", 0, "pass over the first `N` lines of each input")
	flags.BoolVar(&b.rows.SkipBadRows, "skip-bad-rows", false, "skip bad rows, count them and show the first few")
	flags.BoolVar(&b.comments, "comments", false, "every line that begins with # is a comment")
	flags.BoolVar(&b.noComments, "no-comments", false, "every line that begins with # is a row")
	flags.Var(&b.rows.Format, "format", "tsv (quotes are data), csv (quotes enclose fields) or jsonl")
	flags.Var(&b.rows.Delimiter, "delimiter", "what separates columns, such as ';' or tab")
	flags.Var(&b.rows.Decimal, "decimal", "point if numbers are written as 1,234.5, comma if as 1.234,5")
	b.addEncodingFlag(cmd)
}

func (b *build) addEncodingFlag(cmd *cobra.Command) {
	cmd.Flags().Var(&b.reader.Encoding, "encoding", "such as utf-16le, windows-1252 or shift_jis; binary keeps bytes as they are")
}

func (b *build) checkOutput(*cobra.Command) error {
	if b.output == "" || b.output == "-" {
		return errors.New("name the index file to write with -o FILE")
	}
	return nil
}

// checkUsage gives the first error of some checks of cmd's flags.
func checkUsage(cmd *cobra.Command, checks ...func(*cobra.Command) error) error {
	for _, check := range checks {
		if err := check(cmd); err != nil {
			return usageError(cmd, err)
		}
	}
	return nil
}

func (b *build) settleFlags(cmd *cobra.Command) error {
	switch {
	case b.memory == 0 && cmd.Flags().Changed("memory"):
		return errors.New("a build needs --memory above 0")
	case b.blockSize == 0 && cmd.Flags().Changed("block-size"):
		return errors.New("a build needs --block-size above 0")
	case b.taxonomy == input.Stdin && slices.Contains(b.inputs, input.Stdin):
		return errors.New("standard input cannot be both the --taxonomy and an input")
	case b.header && b.noHeader:
		return errors.New("--header and --no-header contradict each other")
	case b.comments && b.noComments:
		return errors.New("--comments and --no-comments contradict each other")
	case b.rows.SkipLines < 0:
		return errors.New("--skip-lines needs a number from 0")
	}
	switch {
	case b.comments:
		b.rows.Comments = input.AllComments
	case b.noComments:
		b.rows.Comments = input.NoComments
	}
	switch {
	case b.header:
		b.rows.Header = input.WithHeader
	case b.noHeader:
		b.rows.Header = input.NoHeader
	}
	return refuseURLsAsInput(b.inputs)
}

// run builds the index and describes it in one line.
func (b *build) run(cmd *cobra.Command, load loader) (summary string, err error) {
	if err := b.checkInputs(cmd.Context(), cmd.InOrStdin()); err != nil {
		return "", err
	}
	ctx := cmd.Context()
	start := time.Now()
	status := newStatus(cmd.ErrOrStderr())
	defer status.clear()
	b.prepareReader(cmd, status)
	b.options.Memory = int64(b.memory)
	b.options.BlockSize = int(b.blockSize)
	b.options.Progress = status.show
	if b.taxonomy != "" {
		b.options.Taxonomy, err = b.readTaxonomy(ctx)
		if err != nil {
			return "", err
		}
	}
	if err := load(ctx); err != nil {
		return "", err
	}
	elapsed := time.Since(start)
	info, err := readInfo(ctx, location{name: b.output}, engine.Options{})
	if err != nil {
		return "", err
	}
	key, color := nouns(info)
	contents := counted(max(info.Colors, info.Names), color) + ", " + counted(info.Keys, key) + ", " + counted(info.Pairs, "pair")
	if info.Kind == "points" {
		contents = counted(info.Points, "point")
	}
	return fmt.Sprintf("%s; %s in %.1f s", contents, formatBytes(info.Bytes), elapsed.Seconds()), nil
}

func (b *build) prepareReader(cmd *cobra.Command, status *status) {
	b.reader.Stdin = cmd.InOrStdin()
	b.reader.Warn = status.warn
	b.reader.Memory = cmp.Or(int64(b.memory), scratch.DefaultMemory)
	if status.onTerminal {
		done := int64(0)
		total := input.TotalSize(cmd.Context(), b.inputs)
		b.reader.Progress = func(bytes int) {
			done += int64(bytes)
			status.show("reading", done, total)
		}
	}
}

// eachRow calls add with the rows of all inputs in turn. What a builder refuses
// as invalid leaves the build as it was, and so is a bad row.
func (b *build) eachRow(ctx context.Context, columns []input.Column, add func(*input.Row) error) error {
	addOrRefuse := func(row *input.Row) error {
		err := add(row)
		if err != nil && errors.Is(err, engine.ErrInvalid) {
			return input.BadRow(err)
		}
		return err
	}
	for _, path := range b.inputs {
		if err := b.reader.Rows(ctx, path, columns, b.rows, addOrRefuse); err != nil {
			return err
		}
	}
	return nil
}

// indexBuilder is what the engine's builders have in common.
type indexBuilder interface {
	Finish(ctx context.Context) error
	Close() error
}

// finish publishes the index if it was loaded without error, and else discards it.
func finish(ctx context.Context, builder indexBuilder, loadErr error) error {
	if loadErr != nil {
		_ = builder.Close()
		return loadErr
	}
	finishErr := builder.Finish(ctx)
	closeErr := builder.Close()
	return cmp.Or(finishErr, closeErr)
}
