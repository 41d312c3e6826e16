package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/report"
	"github.com/tinct/tinct/bench/internal/sqljoin"
)

func newSQLCommand(common *commonFlags) *cobra.Command {
	command := &cobra.Command{
		Use:   "sql",
		Short: "A table of files joined with words_prefix, beside the same join with FTS5",
		Args:  cobra.NoArgs,
	}
	corpusName := command.Flags().String("corpus", "linux", "linux, gcide or a `folder`")
	reuse := command.Flags().Bool("reuse", false, "keep FTS5's indexes from an earlier run")
	command.RunE = func(command *cobra.Command, _ []string) error {
		ctx := command.Context()
		versions, err := sqljoin.Versions()
		if err != nil {
			return err
		}
		c, err := corpus.Get(ctx, *corpusName, common.corpusDir())
		if err != nil {
			return err
		}
		if err := printTo(command)(fmt.Sprintf("%s; seed %d\n", report.Machine(versions...), common.seed), nil); err != nil {
			return err
		}
		b := sqljoin.Benchmark{
			Corpus: c, IndexDir: filepath.Join(common.work, "index"), Reuse: *reuse,
			Seed: common.seed, Passes: common.passes, Progress: progressLog(command),
		}
		return printTo(command)(b.Run(ctx))
	}
	return command
}
