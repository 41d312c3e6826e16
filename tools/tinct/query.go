package main

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/timetext"
	"github.com/tinct/tinct/tools/internal/input"
)

// defaultCache is for a batch, and for reading all of an index at a URL. One query has no use for a cache.
const defaultCache = 64 << 20

// query describes one query command. Flags, batches and output are shared.
type query struct {
	name                 string
	parameters           []string // the arguments after FILE
	short, long, example string
	findsColors          bool
	// addFlags, if set, adds the flags that only this query has.
	addFlags func(cmd *cobra.Command, r *queryRun)
	// expand, if set, spells out a short form of the arguments.
	expand func(info engine.Info, args []string) []string
	// ask answers one query, given one argument for each parameter.
	ask func(ctx context.Context, r *queryRun, args []string) (*answer, error)
}

// answer is a query's outcome, before it is printed.
type answer struct {
	count uint64
	stats engine.Stats
	// list hands the first results.limit results to results, and returns the
	// number of blocks that it read for their names.
	list func(ctx context.Context, results *printer) (nameBlocks int64, err error)
	// streams says that list is the query itself, and sets count and stats.
	streams bool

	members []byte // more members of the JSON object, each followed by a comma
	remark  string // the same for a person
}

// queryRun is one run of a query command.
type queryRun struct {
	query
	openFlags
	batch      string
	top        positive
	atLeast    positive // relax --min
	ranks      bool     // range --ranks
	typed      bool     // search --typed
	timeFormat timetext.Format
	printer    printer

	index *engine.Index
	info  engine.Info
	units unitCheck
	notes wordNotes
}

func (q query) command() *cobra.Command {
	r := &queryRun{query: q}
	cmd := &cobra.Command{
		Use:               q.name + " FILE " + strings.Join(q.parameters, " "),
		Short:             q.short,
		Long:              q.long,
		Example:           q.example,
		Annotations:       map[string]string{takesNegatives: "yes"},
		Args:              r.checkArgs,
		ValidArgsFunction: completeOneFile,
		RunE:              r.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	if q.addFlags != nil {
		q.addFlags(cmd, r)
	}
	flags.BoolVar(&r.printer.countOnly, "count", false, "print only the number of results")
	flags.Uint64Var(&r.printer.limit, "limit", 0, "print at most `N` results of each query")
	if q.findsColors {
		flags.Var(&r.top, "top", "find only the `K` best colors, which are the largest, best first")
	}
	flags.BoolVar(&r.printer.ids, "ids", false, "print colors as numbers, not names")
	flags.Lookup("ids").Hidden = !q.findsColors // so that a script can pass it to any query
	flags.BoolVar(&r.printer.json, "json", false, "print one line of JSON a query, with its count and stats")
	flags.BoolVar(&r.printer.stats, "stats", false, "report the blocks read, and their bound, on standard error")
	flags.BoolVar(&r.printer.explain, "explain", false, "list the blocks read, round by round, on standard error")
	flags.StringVar(&r.batch, "batch", "", "read queries from `FILE`, one a line, with tabs between arguments; - is standard input")
	r.addOpenFlags(cmd, "block cache; 0 for none (default 64MiB with --batch, else none)")
	completeFlags(cmd)
	return cmd
}

func (r *queryRun) checkArgs(cmd *cobra.Command, args []string) error {
	switch isBatch := cmd.Flags().Changed("batch"); {
	case isBatch && len(args) != 1:
		return usageError(cmd, fmt.Errorf("usage: %s FILE --batch QUERIES", cmd.CommandPath()))
	case isBatch:
		return nil
	case len(args) > 1+len(r.parameters):
		return usageError(cmd, fmt.Errorf("too many arguments for %s; put quotes around one that has spaces or a *", cmd.Use))
	case r.expand != nil && len(args) > 1 && strings.Contains(args[1], "/"):
		return nil // only the index can tell whether this is a short form
	}
	return wantArgs(cobra.ExactArgs(1+len(r.parameters)))(cmd, args)
}

// expanded returns a query's arguments with any short form spelled out.
func (q query) expanded(info engine.Info, args []string) []string {
	if q.expand == nil {
		return args
	}
	return q.expand(info, args)
}

func (r *queryRun) run(cmd *cobra.Command, args []string) (err error) {
	isBatch := cmd.Flags().Changed("batch")
	if isBatch && !cmd.Flags().Changed("memory") {
		r.memory = defaultCache
	}
	if r.printer.countOnly {
		r.printer.limit = 0
	} else if !cmd.Flags().Changed("limit") {
		r.printer.limit = math.MaxUint64
	}
	r.printer.stdout = cmd.OutOrStdout()
	r.printer.stderr = cmd.ErrOrStderr()

	ctx := cmd.Context()
	at, err := parseLocation(args[0])
	if err != nil {
		return err
	}
	r.printer.isRemote = at.storage != onDisk
	index, err := r.open(cmd, at)
	if err != nil {
		return err
	}
	defer func() { _ = index.Close() }()
	defer func() { err = markIfCollection(err, r.info) }()
	r.index = index.Index
	r.info = r.index.Info()
	if isBatch {
		queries := input.Reader{Stdin: cmd.InOrStdin()}
		return queries.Lines(ctx, r.batch, func(number int, line string) error {
			args := r.expanded(r.info, strings.Split(line, "\t"))
			if r.typed {
				args = []string{line}
			}
			if len(args) != len(r.parameters) {
				return fmt.Errorf("want %s, but the line has %d tab-separated arguments", strings.Join(r.parameters, " "), len(args))
			}
			_, err := r.answerOne(ctx, args, number)
			return err
		})
	}
	args = r.expanded(r.info, args[1:])
	if len(args) != len(r.parameters) {
		return usageError(cmd, fmt.Errorf("usage: %s; a CIDR block alone needs an index built with --key-type ip", cmd.UseLine()))
	}
	count, err := r.answerOne(ctx, args, 0)
	if err != nil {
		return err
	}
	if count == 0 {
		return errNoResults
	}
	return nil
}

// answerOne runs and prints one query. Outside a batch, line is 0.
func (r *queryRun) answerOne(ctx context.Context, args []string, line int) (count uint64, err error) {
	var reads explanation
	askCtx := ctx
	listCtx := ctx
	if r.printer.explain {
		askCtx = engine.WithTrace(ctx, reads.Query.recorder(r.info))
		listCtx = engine.WithTrace(ctx, reads.Names.recorder(r.info))
	}
	found, err := r.ask(askCtx, r, args)
	if err != nil {
		return 0, err
	}
	err = r.printer.print(listCtx, found, &reads, line)
	return found.count, err
}
