package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/endpoint"
	"github.com/tinct/tinct/tools/internal/input"
)

var pointsQuery = query{
	name:       "points",
	parameters: []string{"X1", "X2", "Y"},
	short:      "List the points in a three-sided range",
	long: `List the points with X1 ≤ x ≤ X2 and y ≤ Y, as x, y and id, in no particular
order. In an index built with --above, they are those with y ≥ Y instead.
Each argument is inf, -inf, or a value in the type of x or y: an integer, unless
the index was built with --x-type or --y-type. A date alone is its whole day.`,
	example: `  tinct points map.tinct -500 500 20
  tinct points map.tinct -inf inf 0 --count --explain
  tinct points intervals.tinct -inf 200 100    # with --above: all that overlap 100 to 200`,
	addFlags: func(cmd *cobra.Command, r *queryRun) { addTimeFormatFlag(cmd, &r.timeFormat) },
	ask: func(ctx context.Context, r *queryRun, args []string) (*answer, error) {
		if r.timeFormat.IsSet() && r.info.XType != engine.TypeTime && r.info.YType != engine.TypeTime {
			return nil, errNoTimes
		}
		ends, err := r.parseEndpoints(args, r.info.XType, r.info.XType, r.info.YType)
		if err != nil {
			return nil, err
		}
		x1, x2 := endpoint.Between(ends[0], ends[1])
		y, ok := ends[2].High()
		if r.info.Above {
			y, ok = ends[2].Low()
		}
		if !ok {
			x1, x2 = 1, 0 // no point is within Y, so ask for an empty range
		}
		return pointAnswer(r.index.Points(ctx, x1, x2, y), r.info.XType, r.info.YType), nil
	},
}

// parseEndpoints reads each argument in its own type.
func (r *queryRun) parseEndpoints(args []string, types ...engine.KeyType) (ends []endpoint.Endpoint, err error) {
	ends = make([]endpoint.Endpoint, len(args))
	for i, arg := range args {
		ends[i], err = input.ParseEndpoint(arg, types[i], &r.timeFormat)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.parameters[i], err)
		}
		if n, _ := ends[i].Low(); ends[i].IsTime && r.timeFormat.SeemsTooFine(n) {
			r.warnOfUnit("%s %s", r.parameters[i], tooFineWarning(&r.timeFormat))
		}
	}
	return ends, nil
}

// pointsAtOnce is how many points are printed together, so that the time of
// printing can be left out without reading the clock for each.
const pointsAtOnce = 1024

// pointAnswer prints points as they arrive, and goes on past the limit to count them.
func pointAnswer(points *engine.Scan[engine.Point], xType, yType engine.KeyType) *answer {
	found := &answer{streams: true}
	found.list = func(_ context.Context, results *printer) (nameBlocks int64, err error) {
		var printing time.Duration
		held := make([]engine.Point, 0, min(results.limit, pointsAtOnce))
		for point := range points.All() {
			found.count++
			if found.count > results.limit {
				continue
			}
			held = append(held, point)
			if len(held) == pointsAtOnce {
				start := time.Now()
				if !results.points(held, xType, yType) {
					return 0, nil
				}
				held = held[:0]
				printing += time.Since(start)
			}
		}
		results.points(held, xType, yType)
		found.stats = points.Stats()
		found.stats.Elapsed -= printing
		return 0, points.Err()
	}
	return found
}
