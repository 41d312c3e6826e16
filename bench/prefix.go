package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/prefix"
	"github.com/tinct/tinct/bench/internal/report"
	"github.com/tinct/tinct/bench/internal/text/lucene"
)

type prefixFlags struct {
	*commonFlags
	corpora, engines    []string
	jitWarmUp, loadSpan time.Duration
}

func newPrefixCommand(common *commonFlags) *cobra.Command {
	f := prefixFlags{commonFlags: common}
	command := &cobra.Command{
		Use:   "prefix",
		Short: "Prefix queries: tinct, Lucene and SQLite FTS5",
		Example: "  go run . prefix\n" +
			"  go run . prefix --corpus gcide --engines tinct-cold,tinct-warm,lucene --reuse",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return f.run(command.Context(), command.OutOrStdout(), log.New(command.ErrOrStderr(), "", log.Ltime))
		},
	}
	flags := command.Flags()
	flags.StringArrayVar(&f.corpora, "corpus", []string{"linux", "gcide"}, "linux, gcide or a `folder`; may be repeated")
	flags.StringSliceVar(&f.engines, "engines", textEngineNames, "`names` of the engines to run")
	flags.DurationVar(&f.jitWarmUp, "jit-warm-up", 30*time.Second, "how long Lucene runs queries before it is timed")
	flags.DurationVar(&f.loadSpan, "load-span", 2*time.Second, "how long each of tinct's throughputs is measured")
	return command
}

func (f prefixFlags) run(ctx context.Context, out io.Writer, progress *log.Logger) error {
	benchmark := prefix.Benchmark{
		Baseline: lucene.Name, IndexDir: filepath.Join(f.work, "index"), Reuse: f.reuse,
		Seed: f.seed, Repeats: f.repeats, LoadSpan: f.loadSpan, Progress: progress,
	}
	var versions []string
	for _, name := range f.engines {
		engine, err := newTextEngine(ctx, name, f.work, f.jitWarmUp)
		if err != nil {
			return err
		}
		benchmark.Engines = append(benchmark.Engines, engine)
		if version := engine.Label().Versions; version != "" && !slices.Contains(versions, version) {
			versions = append(versions, version)
		}
	}
	// All corpora come first, so that a mistyped one is known before the long work starts.
	corpora := make([]corpus.Corpus, len(f.corpora))
	for i, name := range f.corpora {
		progress.Printf("%s: getting the corpus", name)
		var err error
		if corpora[i], err = corpus.Get(ctx, name, filepath.Join(f.work, "corpus")); err != nil {
			return err
		}
	}
	if _, err := fmt.Fprintln(out, report.Machine(versions...)); err != nil {
		return err
	}
	for _, c := range corpora {
		tables, err := benchmark.Run(ctx, c)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprint(out, "\n", tables); err != nil {
			return err
		}
	}
	return nil
}
