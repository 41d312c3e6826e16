package events

import (
	"context"

	"github.com/tinct/tinct/bench/internal/eventlog"
	"github.com/tinct/tinct/bench/internal/report"
	"github.com/tinct/tinct/bench/internal/text"
	keyed "github.com/tinct/tinct/bench/internal/workload"
	"github.com/tinct/tinct/engine"
)

// Ranges gives up to perGroup of each size of the queries for all users, as ranges of keys.
func Ranges(ctx context.Context, log eventlog.Log, perGroup int) (keyed.Workload, error) {
	w, err := draw(ctx, log)
	if err != nil {
		return keyed.Workload{}, err
	}
	ranges := keyed.Workload{Subject: "ranges", Columns: "rows"}
	for group, k := range kinds(log.Rows) {
		if k.top > 0 {
			break
		}
		ranges.Groups.Names = append(ranges.Groups.Names, report.Whole(float64(k.rows)))
		queries := w.group(group)
		for _, q := range queries[:min(perGroup, len(queries))] {
			ranges.Groups.Of = append(ranges.Groups.Of, group)
			ranges.Queries = append(ranges.Queries, text.Query{Kind: text.Range, Text: string(engine.IntKey(q.low)), Last: string(engine.IntKey(q.high))})
			ranges.Answers = append(ranges.Answers, q.users)
		}
	}
	return ranges, nil
}
