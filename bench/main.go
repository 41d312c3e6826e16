// Command bench measures tinct beside other engines, on the same data and the same queries.
// It prints Markdown, and fails if any engine gives a wrong answer.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/bench/internal/measure"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := newRootCommand().ExecuteContext(ctx)
	stop()
	if err != nil {
		os.Exit(1)
	}
}

// commonFlags are those that every benchmark has.
type commonFlags struct {
	work   string
	seed   uint64
	passes measure.Passes
}

func newRootCommand() *cobra.Command {
	var common commonFlags
	root := &cobra.Command{
		Use:               "bench",
		Short:             "Measure tinct beside other engines",
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
		PersistentPreRunE: func(*cobra.Command, []string) error { return common.resolve() },
	}
	flags := root.PersistentFlags()
	flags.StringVar(&common.work, "work", "",
		"`folder` for corpora and indexes, on the device to measure (default tinct-bench in the user's cache folder)")
	flags.Uint64Var(&common.seed, "seed", 1, "seed for the queries and the generated data")
	flags.IntVar(&common.passes.Most, "repeats", 7, "timed passes over the queries")
	flags.DurationVar(&common.passes.Limit, "pass-limit", 10*time.Second, "time after which an engine starts no further pass")
	root.AddCommand(newPrefixCommand(&common), newRangeCommand(&common), newSearchCommand(&common), newTopCommand(&common),
		newRelaxCommand(&common), newPointsCommand(&common), newEventsCommand(&common), newScaleCommand(&common),
		newUpdatesCommand(&common), newStepCommand(), newCorpusCommand(&common), newWordNetCommand(&common))
	root.AddCommand(newRemoteCommand(&common), newReaderCommand(), newSQLCommand(&common))
	return root
}

func (c *commonFlags) resolve() error {
	if c.passes.Most < 1 {
		return fmt.Errorf("--repeats is %d, and must be at least 1", c.passes.Most)
	}
	if c.work == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return fmt.Errorf("%w; name a folder with --work", err)
		}
		c.work = filepath.Join(cache, "tinct-bench")
	}
	return os.MkdirAll(c.work, 0o755)
}

func (c *commonFlags) corpusDir() string { return filepath.Join(c.work, "corpus") }

func progressLog(command *cobra.Command) *log.Logger {
	return log.New(command.ErrOrStderr(), "", log.Ltime)
}

// printTo prints a part of the report, unless making it failed.
func printTo(command *cobra.Command) func(string, error) error {
	return func(part string, err error) error {
		if err != nil {
			return err
		}
		_, err = fmt.Fprint(command.OutOrStdout(), part)
		return err
	}
}
