// Command bench measures tinct beside other engines, on the same data and the same queries.
// It prints Markdown, and fails if any engine gives a wrong answer.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"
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
	work    string
	reuse   bool
	seed    uint64
	repeats int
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
	flags.BoolVar(&common.reuse, "reuse", false, "keep the peers' indexes from an earlier run; tinct's is always rebuilt")
	flags.Uint64Var(&common.seed, "seed", 1, "seed for drawing the queries")
	flags.IntVar(&common.repeats, "repeats", 7, "timed passes over the queries")
	root.AddCommand(newPrefixCommand(&common))
	return root
}

func (c *commonFlags) resolve() error {
	if c.repeats < 1 {
		return fmt.Errorf("--repeats is %d, and must be at least 1", c.repeats)
	}
	if c.work == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return fmt.Errorf("%w; name a folder with --work", err)
		}
		c.work = filepath.Join(cache, "tinct-bench")
	}
	return nil
}
