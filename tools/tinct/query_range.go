package main

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/endpoint"
	"github.com/tinct/tinct/tools/internal/input"
)

var rangeQuery = query{
	name:       "range",
	parameters: []string{"LO", "HI"},
	short:      "List the colors of all keys in a range",
	long: `List the distinct colors of all keys from LO to HI, both included. The index must
be built with --range or --layout paper.

LO and HI are read in the type of the keys, and for any but text may be inf or
-inf. A time with no zone is in UTC, and a date alone is its whole day: as HI it
includes everything up to midnight at its end. For IP addresses, one CIDR block
may stand for both LO and HI.

With --top K, an index built with --range and a --top of at least K reads a few
blocks, however wide the range is. Any other reads the whole answer first.`,
	example: `  tinct range words.tinct apple banana
  tinct range log.tinct 2024-03-01 2024-03-31 --count
  tinct range log.tinct 2024-03-01T09:00+01:00 inf
  tinct range log.tinct 2024-01-01 inf --top 10 --device hdd
  tinct range log.tinct 1709251200 1711929599 --time-format unix
  tinct range visits.tinct 10.0.0.0/8
  tinct range words.tinct --ranks 0 99`,
	findsColors: true,
	expand:      expandBlock,
	addFlags: func(cmd *cobra.Command, r *queryRun) {
		cmd.Flags().BoolVar(&r.ranks, "ranks", false, "LO and HI are places in the order of the keys, from 0")
		addTimeFormatFlag(cmd, &r.timeFormat)
	},
	ask: func(ctx context.Context, r *queryRun, args []string) (*answer, error) {
		keyType := r.info.KeyType
		switch {
		case r.timeFormat.IsSet() && (r.ranks || keyType != engine.TypeTime && keyType != engine.TypeInt):
			return nil, errNoTimes
		case r.ranks:
			return r.askRanks(ctx, args)
		case keyType == engine.TypeIP:
			return r.askAddresses(ctx, args)
		case isTyped(keyType):
			return r.askNumbers(ctx, args)
		}
		return r.askText(ctx, args)
	},
}

var errNoTimes = errors.New("--time-format is for times, and this query has none")

// expandBlock lets a CIDR block be both ends of a range of addresses.
func expandBlock(info engine.Info, args []string) []string {
	if len(args) == 1 && info.KeyType == engine.TypeIP && strings.Contains(args[0], "/") {
		return []string{args[0], args[0]}
	}
	return args
}

func (r *queryRun) askRanks(ctx context.Context, args []string) (*answer, error) {
	ends, err := r.parseEndpoints(args, engine.TypeInt, engine.TypeInt)
	if err != nil {
		return nil, err
	}
	first, last := endpoint.Between(ends[0], ends[1])
	end := max(min(last, r.info.Keys-1)+1, 0)
	return r.askColors(ctx, engine.RankRangeQuery(min(max(first, 0), end), end))
}

func (r *queryRun) askText(ctx context.Context, args []string) (*answer, error) {
	found, err := r.askColors(ctx, engine.RangeQuery([]byte(args[0]), []byte(args[1])))
	if err == nil && found.count == 0 {
		r.checkTextOrder(args)
	}
	return found, err
}

// askNumbers asks for a range of integers, floats or times.
func (r *queryRun) askNumbers(ctx context.Context, args []string) (*answer, error) {
	types := []engine.KeyType{r.info.KeyType, r.info.KeyType}
	if r.info.IntKeys {
		for i, arg := range args {
			types[i] = input.TypeOfIntKey(arg, &r.timeFormat)
		}
	}
	ends, err := r.parseEndpoints(args, types...)
	if err != nil {
		return nil, err
	}
	lo, hi := endpoint.Between(ends[0], ends[1])
	found, err := r.askColors(ctx, engine.RangeQuery(engine.IntKey(lo), engine.IntKey(hi)))
	if err != nil || !r.info.IntKeys {
		return found, err
	}
	return found, r.checkIntegerUnit(ctx, ends, found.count == 0)
}

// askAddresses runs from the start of LO to the end of HI, either of which may be a block.
func (r *queryRun) askAddresses(ctx context.Context, args []string) (*answer, error) {
	var firsts, lasts [2]netip.Addr
	for i, arg := range args {
		if endpoint.Infinity(arg) != 0 {
			arg = "::/0"
		}
		var err error
		firsts[i], lasts[i], err = endpoint.ParseBlock(arg)
		if err != nil {
			return nil, fmt.Errorf("%s: %w, or a CIDR block such as 10.0.0.0/8", r.parameters[i], err)
		}
	}
	if endpoint.Infinity(args[0]) > 0 || endpoint.Infinity(args[1]) < 0 {
		return r.askColors(ctx, engine.RankRangeQuery(0, 0)) // no address is infinite
	}
	return r.askColors(ctx, engine.RangeQuery(engine.IPKey(firsts[0]), engine.IPKey(lasts[1])))
}
