package sqljoin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/text"
	"github.com/tinct/tinct/bench/internal/workload"
)

// question is a workload with the ways to ask it, and their times so far.
type question struct {
	title string
	workload.Workload
	forms   []form
	timings []timing
	// floorSQL, if set, is the join with no search in it. Its times are in floor.
	floorSQL string
	floor    []float64
}

type timing struct {
	name   string
	isPeer bool
	micros []float64 // for each length of prefix
}

// perGroup is fewer than in other benchmarks, since there are many set-ups and some take 0.1 s for a query.
const perGroup = 10

func firstOfEachGroup(w workload.Workload) workload.Workload {
	few := workload.Workload{Columns: w.Columns, Groups: measure.Groups{Names: w.Groups.Names}}
	counts := make([]int, len(w.Groups.Names))
	for i, group := range w.Groups.Of {
		counts[group]++
		if counts[group] <= perGroup {
			few.Queries = append(few.Queries, w.Queries[i])
			few.Answers = append(few.Answers, w.Answers[i])
			few.Groups.Of = append(few.Groups.Of, group)
		}
	}
	return few
}

// check compares a statement's rows with the scan's, and so also warms the caches.
func (q *question) check(ctx context.Context, conn connection, sql, wildcard string) error {
	list, err := conn.prepare(sql)
	if err != nil {
		return err
	}
	for i, query := range q.Queries {
		ids, err := list(query.Text + wildcard)
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		slices.Sort(ids)
		if !slices.EqualFunc(ids, q.Answers[i].ToArray(), func(got int64, want uint32) bool { return got == int64(want) }) {
			return fmt.Errorf("%w to %s: its %d rows are not those of the scan", measure.ErrWrongAnswer, query, len(ids))
		}
	}
	return nil
}

// time adds a statement's rows up in SQL, so that SQLite in C does not pay for handing each row to Go.
func (q *question) time(ctx context.Context, conn connection, sql, wildcard string, passes measure.Passes) (micros []float64, err error) {
	sum, err := conn.prepare("SELECT sum(size) FROM (" + sql + ")")
	if err != nil {
		return nil, err
	}
	series, err := passes.Run(func() ([]measure.Sample, error) {
		return text.TimeEach(ctx, q.Queries, func(query text.Query) (measure.Sample, error) {
			parameter := query.Text + wildcard
			start := time.Now()
			_, err := sum(parameter)
			return measure.Sample{Elapsed: time.Since(start)}, err
		})
	})
	if err != nil {
		return nil, err
	}
	return q.Groups.Typical(series, measure.Elapsed), nil
}
