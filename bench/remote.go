package main

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/events"
	"github.com/tinct/tinct/bench/internal/objects"
	"github.com/tinct/tinct/bench/internal/report"
)

const readerCommand = "remote-reader"

type remoteFlags struct {
	*commonFlags
	objects.Benchmark
	corpora    []string
	rate, rows string
}

func newRemoteCommand(common *commonFlags) *cobra.Command {
	f := &remoteFlags{commonFlags: common}
	command := &cobra.Command{
		Use:     "remote",
		Short:   "Files and collections on simulated object storage: requests, rounds and times",
		Example: "  go run . remote --corpus lines --events 0",
		Args:    cobra.NoArgs,
		RunE:    func(command *cobra.Command, _ []string) error { return f.run(command) },
	}
	flags := command.Flags()
	flags.StringArrayVar(&f.corpora, "corpus", textCorpora, "linux, lines, gcide or a `folder`; may be repeated")
	flags.StringVar(&f.rows, "events", "20M", "`count` of rows in the event log; 0 for none")
	flags.DurationVar(&f.Link.Delay, "delay", 30*time.Millisecond, "what the proxy adds to each request")
	flags.StringVar(&f.rate, "rate", "100MB", "the `size` that a connection carries in a second")
	flags.IntVar(&f.PerGroup, "queries", 20, "how many queries a column has; of ranges, half as many")
	flags.IntVar(&f.CollectionDocuments, "collection-documents", 5_000_000, "the most documents of a corpus that go into its collection")
	flags.IntSliceVar(&f.Readers, "readers", []int{1, 4, 16}, "`numbers` of processes that query at once")
	flags.DurationVar(&f.Span, "span", 3*time.Second, "how long those query")
	flags.BoolVar(&f.Reuse, "reuse-tinct", false, "keep the index files from an earlier run, whatever code built them")
	return command
}

func (f *remoteFlags) resolve() error {
	rate, err := humanize.ParseBytes(f.rate)
	if err != nil || rate < 1 || rate > math.MaxInt64 {
		return fmt.Errorf("--rate is %q, which is not a size like 100MB", f.rate)
	}
	switch {
	case f.Link.Delay < 0:
		return fmt.Errorf("--delay is %s, and must not be negative", f.Link.Delay)
	case f.PerGroup < 1:
		return fmt.Errorf("--queries is %d, and must be at least 1", f.PerGroup)
	case f.CollectionDocuments < 1:
		return fmt.Errorf("--collection-documents is %d, and must be at least 1", f.CollectionDocuments)
	case slices.Min(f.Readers) < 1:
		return fmt.Errorf("--readers has %d, and each must be at least 1", slices.Min(f.Readers))
	case f.Span <= 0:
		return fmt.Errorf("--span is %s, and must be more than 0", f.Span)
	}
	f.Link.BytesPerSecond = int64(rate)
	f.Dir = f.work
	f.Seed = f.seed
	f.ReaderCommand = readerCommand
	return nil
}

func (f *remoteFlags) run(command *cobra.Command) error {
	ctx := command.Context()
	if err := f.resolve(); err != nil {
		return err
	}
	logs, err := parseCounts("events", f.rows)
	if err != nil {
		return err
	}
	if len(logs) > 0 && logs[0] < events.MinRows {
		return fmt.Errorf("--events is %q, and must be 0 or at least %d", f.rows, events.MinRows)
	}
	f.Progress = progressLog(command)
	heading := fmt.Sprintf("%s; seed %d\n\n**Simulated:** a proxy adds %s to each request, and a connection carries %s a second. There is no cache.\n"+
		"Requests, rounds and bytes are counted at the proxy. A cell is the mean, and in brackets the worst.\n",
		report.Machine(), f.seed, f.Link.Delay, report.Megabytes(f.Link.BytesPerSecond))
	if err := printTo(command)(heading, nil); err != nil {
		return err
	}
	for _, name := range f.corpora {
		f.Progress.Printf("%s: getting the corpus", name)
		c, err := corpus.Get(ctx, name, f.corpusDir())
		if err != nil {
			return err
		}
		if c.Verbatim {
			return fmt.Errorf("corpus %s has keys, and remote needs text", name)
		}
		if err := printTo(command)(f.OnCorpus(ctx, c)); err != nil {
			return err
		}
	}
	for _, rows := range logs {
		if err := printTo(command)(f.OnEvents(ctx, rows)); err != nil {
			return err
		}
	}
	return nil
}

// newReaderCommand is what the child processes of remote run.
func newReaderCommand() *cobra.Command {
	return &cobra.Command{
		Use:               readerCommand,
		Hidden:            true,
		PersistentPreRunE: func(*cobra.Command, []string) error { return nil },
		RunE: func(command *cobra.Command, _ []string) error {
			return objects.Read(command.Context(), command.InOrStdin(), command.OutOrStdout())
		},
	}
}
