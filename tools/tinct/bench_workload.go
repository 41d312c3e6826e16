package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/tools/internal/input"
	"github.com/tinct/tinct/tools/internal/sweep"
)

// benchKind is a query that bench can measure.
type benchKind struct {
	query
	// generate is nil if the queries have to come from a file.
	generate func(context.Context, *engine.Index, sweep.Options) ([][]string, error)
}

var benchKinds = []benchKind{
	{prefixQuery, sweep.Prefixes}, {rangeQuery, sweep.Ranges}, {pointsQuery, sweep.Points},
	{searchQuery, nil}, {relaxQuery, nil}, {completeQuery, nil},
}

func benchKindNames() (names []string) {
	for _, kind := range benchKinds {
		names = append(names, kind.name)
	}
	return names
}

func usualQuery(info engine.Info) query {
	switch {
	case info.Kind == "points":
		return pointsQuery
	case isTyped(info.KeyType) && info.Range:
		return rangeQuery
	}
	return prefixQuery
}

// workload settles the kind of query, and returns the arguments of each.
func (b *bench) workload(cmd *cobra.Command) ([][]string, error) {
	index, err := b.openIndex(cmd.Context(), b.at, forWholeReading(b.at, engine.Options{Buffered: b.buffered}))
	if err != nil {
		return nil, err
	}
	defer func() { _ = index.Close() }()
	b.info = index.Info()
	b.kind = benchKinds[slices.Index(benchKindNames(), cmp.Or(b.kindName, usualQuery(b.info).name))]
	switch {
	case cmd.Flags().Changed("batch"):
		return b.readBatch(cmd)
	case b.kind.generate == nil:
		return nil, usageError(cmd, fmt.Errorf("%s queries are not generated; give them with --batch", b.kind.name))
	}
	return b.kind.generate(cmd.Context(), index.Index, sweep.Options{
		Count: int(b.count), Seed: b.seed,
		Progress: func(done, total int64) { b.status.show("sampling", done, total) },
	})
}

func (b *bench) readBatch(cmd *cobra.Command) (queries [][]string, err error) {
	lines := input.Reader{Stdin: cmd.InOrStdin()}
	err = lines.Lines(cmd.Context(), b.batch, func(number int, line string) error {
		args := b.kind.expanded(b.info, strings.Split(line, "\t"))
		switch {
		case len(args) != len(b.kind.parameters):
			return fmt.Errorf("want %s for --kind %s, but the line has %d tab-separated arguments",
				strings.Join(b.kind.parameters, " "), b.kind.name, len(args))
		case number > maxBenchQueries:
			return fmt.Errorf("the limit is %d queries", maxBenchQueries)
		}
		queries = append(queries, args)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(queries) == 0 {
		return nil, errors.New("the batch has no queries")
	}
	return queries, nil
}
