package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/tools/internal/chart"
	"github.com/tinct/tinct/tools/internal/input"
	"github.com/tinct/tinct/tools/internal/measure"
)

// Every query and its cost stay in memory, and every client may hold a thread.
const (
	maxBenchQueries = 10_000_000
	maxBenchClients = 4096
)

// bench is one run of the bench command.
type bench struct {
	openFlags
	kindName, batch, plot string
	count, clients        positive
	seed                  uint64
	json, csv             bool

	at     location
	status *status
	info   engine.Info
	kind   benchKind
}

func newBenchCommand() *cobra.Command {
	b := &bench{count: 1000, clients: 1}
	cmd := &cobra.Command{
		Use:   "bench FILE",
		Short: "Measure reads and latency on this device, against the bound",
		Long: `Run queries whose answers range from one result to the largest, or those of a
file. Report the blocks, requests and rounds that they took against k/B, for k
results of which B fit a block, with the fitted and the proven line. Times stand
beside the floor: one raw read of as many bytes from the same device. Last come
the device's own figures, in the form that --device takes.

Every query is cold, unless --memory gives a cache. A warning says when reads
are not reaching a device. At a URL, the floor and the device are not measured.`,
		Example: `  tinct bench notes.tinct --plot reads.svg
  tinct bench log.tinct --kind range --clients 16 --queries 20000 --json
  tinct bench notes.tinct --kind search --batch queries.txt --memory 64MiB --csv`,
		Args:              wantArgs(cobra.ExactArgs(1)),
		ValidArgsFunction: completeOneFile,
		RunE:              b.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&b.kindName, "kind", "", "the `QUERY` to measure: prefix, range or points, and with --batch also search, relax or complete (default: by the index)")
	flags.Var(&b.count, "queries", "how many queries to generate")
	flags.Uint64Var(&b.seed, "seed", 1, "the same `N` generates the same queries")
	flags.StringVar(&b.batch, "batch", "", "read the queries from `FILE`, one a line, with tabs between arguments; - is standard input")
	flags.Var(&b.clients, "clients", "how many queries run at once")
	b.addOpenFlags(cmd, "block cache, which starts empty (default none)")
	flags.BoolVar(&b.json, "json", false, "print the report as one JSON object")
	flags.BoolVar(&b.csv, "csv", false, "print one row of CSV a query, in place of the report")
	flags.StringVar(&b.plot, "plot", "", "also plot blocks against k/B in `OUT`, which ends in .svg, .png or .pdf")
	completeFlags(cmd)
	// Registering fails only for a flag that cmd lacks.
	for name, values := range map[string][]cobra.Completion{"kind": benchKindNames(), "queries": nil, "seed": nil, "clients": nil} {
		_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
	}
	return cmd
}

func (b *bench) checkFlags(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	switch {
	case b.json && b.csv:
		return errors.New("choose one of --json and --csv")
	case given("batch") && (given("queries") || given("seed")):
		return errors.New("--queries and --seed are for generated queries, not those of --batch")
	case given("kind") && !slices.Contains(benchKindNames(), b.kindName):
		return fmt.Errorf("--kind %q: choose one of %s", b.kindName, strings.Join(benchKindNames(), ", "))
	case b.count > maxBenchQueries:
		return fmt.Errorf("--queries: the limit is %d", maxBenchQueries)
	case b.clients > maxBenchClients:
		return fmt.Errorf("--clients: the limit is %d", maxBenchClients)
	}
	return nil
}

// plotFile is where --plot goes, or nil without it.
func (b *bench) plotFile(cmd *cobra.Command) (*chart.File, error) {
	if !cmd.Flags().Changed("plot") {
		return nil, nil
	}
	plot, err := chart.NewFile(b.plot)
	switch {
	case err != nil:
		return nil, usageError(cmd, fmt.Errorf("--plot: %w", err))
	case input.SameFile(b.at.name, b.plot), belongsTo(b.at.name, b.plot):
		return nil, fmt.Errorf("%s is the index itself; choose another --plot OUT", b.plot)
	case isOutput(b.batch, cmd.InOrStdin(), b.plot):
		return nil, fmt.Errorf("%s holds the queries; choose another --plot OUT", b.plot)
	}
	return plot, nil
}

func (b *bench) run(cmd *cobra.Command, args []string) error {
	if err := b.checkFlags(cmd); err != nil {
		return usageError(cmd, err)
	}
	at, err := parseLocation(args[0])
	if err != nil {
		return err
	}
	b.at = at
	plot, err := b.plotFile(cmd)
	if err != nil {
		return err
	}
	b.status = newStatus(cmd.ErrOrStderr())
	defer b.status.clear()
	queries, err := b.workload(cmd)
	if err != nil {
		return err
	}
	report, err := b.measure(cmd, queries)
	if err != nil {
		return markIfCollection(err, b.info)
	}
	b.status.clear()
	err = b.print(cmd.OutOrStdout(), report)
	for _, warning := range report.Warnings {
		b.status.warn(warning)
	}
	if plot != nil {
		title := fmt.Sprintf("%s queries on %s, %s", report.Kind, plain(filepath.Base(b.at.name)), b.describeCache())
		if err := plot.Write(title, report); err != nil {
			return err
		}
	}
	return err
}

// measure opens the index afresh, so that making the queries has not warmed its cache.
func (b *bench) measure(cmd *cobra.Command, queries [][]string) (*measure.Report, error) {
	fromBatch := cmd.Flags().Changed("batch")
	index, err := b.open(cmd, b.at)
	if err != nil {
		return nil, err
	}
	defer func() { _ = index.Close() }()
	// Clients can share this: it prints no results, and makes no reads to check the unit of times.
	asker := &queryRun{query: b.kind.query, index: index.Index, info: b.info, units: unitCheck{silent: true}}
	if !fromBatch && b.kind.name == prefixQuery.name {
		asker.info.KeyType = engine.TypeText // nobody can type a prefix of a number's bytes, but a sweep can
	}
	return measure.Run(cmd.Context(), measure.Workload{
		Path: b.at.name, Remote: b.at.storage != onDisk, Info: index.Info(),
		Kind: b.kind.name, Queries: queries, Clients: int(b.clients), Progress: b.status.show,
		Ask: func(ctx context.Context, i int) (int64, engine.Stats, error) {
			found, err := asker.askToTheEnd(ctx, queries[i])
			if err != nil && fromBatch {
				err = fmt.Errorf("query on line %d: %w", i+1, err)
			}
			if err != nil {
				return 0, engine.Stats{}, err
			}
			return int64(found.count), found.stats, nil
		},
	})
}

// askToTheEnd also runs through an answer that streams, whose count and stats are known only then.
func (r *queryRun) askToTheEnd(ctx context.Context, args []string) (*answer, error) {
	found, err := r.ask(ctx, r, args)
	if err != nil || !found.streams {
		return found, err
	}
	_, err = found.list(ctx, &r.printer)
	return found, err
}
