package objects

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/text"
	"github.com/tinct/tinct/bench/internal/workload"
	"github.com/tinct/tinct/engine"
)

// topK is how many results a typed search shows.
const topK = 10

// question is a query with a scan's answer.
type question struct {
	Query text.Query
	// Colors is the answer of a prefix or a range, and Top that of a typed search.
	Colors *roaring.Bitmap
	Top    []hit
}

type hit struct {
	Color uint32
	Name  string
}

// questions gives a workload the answers that are right on a route.
func (r *route) questions(w workload.Workload) ([]question, error) {
	questions := make([]question, len(w.Queries))
	for i, query := range w.Queries {
		colors := w.Answers[i]
		if r.kind == collectionOnS3 {
			colors = roaring.And(colors, r.live)
		}
		if query.Kind != text.Typed {
			questions[i] = question{Query: query, Colors: colors}
			continue
		}
		top, err := r.top(colors)
		if err != nil {
			return nil, err
		}
		questions[i] = question{Query: query, Top: top}
	}
	return questions, nil
}

func (r *route) top(colors *roaring.Bitmap) (top []hit, err error) {
	for color := range roaring.Backward(colors) {
		if len(top) == topK {
			break
		}
		name, _, err := r.corpus.Document(color)
		if err != nil {
			return nil, err
		}
		if r.kind == collectionOnS3 {
			name = uniqueName(name, color)
		}
		top = append(top, hit{color, name})
	}
	return top, nil
}

// ask checks the answer, which is not timed.
func (q question) ask(ctx context.Context, index *engine.Index) (stats engine.Stats, err error) {
	var colors *roaring.Bitmap
	var top []hit
	start := time.Now()
	switch q.Query.Kind {
	case text.Prefix:
		colors, stats, err = index.Prefix(ctx, []byte(q.Query.Text))
	case text.Range:
		colors, stats, err = index.Range(ctx, []byte(q.Query.Text), []byte(q.Query.Last))
	case text.Typed:
		top, stats, err = searchBox(ctx, index, q.Query.Text)
	default:
		err = q.Query.Unsupported()
	}
	stats.Elapsed = time.Since(start)
	switch {
	case err != nil:
		return stats, fmt.Errorf("%q: %w", q.Query, err)
	case !slices.Equal(top, q.Top):
		return stats, fmt.Errorf("%w to %q: %v, and not %v", measure.ErrWrongAnswer, q.Query, top, q.Top)
	case colors != nil && !colors.Equals(q.Colors):
		return stats, fmt.Errorf("%w to %q: %d colors are missing and %d do not match", measure.ErrWrongAnswer, q.Query,
			roaring.AndNot(q.Colors, colors).GetCardinality(), roaring.AndNot(colors, q.Colors).GetCardinality())
	}
	return stats, nil
}

// searchBox finds the best results with their names. Its Stats have the reads, bytes and rounds of both steps.
func searchBox(ctx context.Context, index *engine.Index, typed string) (top []hit, stats engine.Stats, err error) {
	colors, stats, err := index.TopOf(ctx, engine.TypedQuery(typed), topK)
	if err != nil {
		return nil, stats, err
	}
	names := index.Names(ctx, slices.Values(colors))
	for name := range names.All() {
		top = append(top, hit{name.Color, string(name.Text)})
	}
	stats.Reads += names.Stats().Reads
	stats.Bytes += names.Stats().Bytes
	stats.Rounds += names.Stats().Rounds
	return top, stats, names.Err()
}
