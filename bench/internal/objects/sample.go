package objects

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/proxy"
	"github.com/tinct/tinct/bench/internal/report"
)

// sample is one call to tinct.
type sample struct {
	proxy.Counts
	elapsed time.Duration
	// raw is the time of one GET of as many bytes.
	raw time.Duration
	// statedRounds are those of a query's Stats.
	statedRounds int64
}

// finish adds to a call's time what the server saw of it, and a raw GET.
func (s *session) finish(ctx context.Context, elapsed time.Duration) (sample, error) {
	taken := sample{Counts: s.proxy.Take(), elapsed: elapsed}
	if taken.Bytes == 0 {
		return taken, nil
	}
	start := time.Now()
	err := rawGet(ctx, s.raw, s.proxy.URL, min(taken.Bytes, s.fileBytes))
	taken.raw = time.Since(start)
	s.proxy.Take()
	return taken, err
}

// rawGet reads the first bytes of the file, and drops them.
func rawGet(ctx context.Context, client *http.Client, endpoint string, bytes int64) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, fileURL(endpoint), nil)
	if err != nil {
		return err
	}
	request.Header.Set("Range", fmt.Sprintf("bytes=0-%d", bytes-1))
	reply, err := client.Do(request)
	if err != nil {
		return err
	}
	got, err := io.Copy(io.Discard, reply.Body)
	if err := errors.Join(err, reply.Body.Close()); err != nil {
		return err
	}
	if reply.StatusCode != http.StatusPartialContent || got != bytes {
		return fmt.Errorf("a raw GET of %d bytes gave %d, with the status %s", bytes, got, reply.Status)
	}
	return nil
}

// A metric is one row of a table.
type metric struct {
	name string
	read func(sample) float64
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

var (
	elapsed      = metric{"ms", func(s sample) float64 { return milliseconds(s.elapsed) }}
	rawElapsed   = metric{"ms, one raw GET of as many bytes", func(s sample) float64 { return milliseconds(s.raw) }}
	requests     = metric{"requests", func(s sample) float64 { return float64(s.Requests) }}
	rounds       = metric{"rounds", func(s sample) float64 { return float64(s.Rounds) }}
	statedRounds = metric{"rounds by `Stats`", func(s sample) float64 { return float64(s.statedRounds) }}
	kilobytes    = metric{"kB", func(s sample) float64 { return float64(s.Bytes) / 1000 }}

	// callMetrics are those that any call has.
	callMetrics = []metric{elapsed, rawElapsed, kilobytes, requests, rounds}
)

func (m metric) of(samples []sample) []float64 {
	values := make([]float64, len(samples))
	for i, s := range samples {
		values[i] = m.read(s)
	}
	return values
}

// tableOf has the mean and the worst of each group's samples.
func tableOf(title string, groups measure.Groups, samples []sample, metrics ...metric) report.Table {
	table := groups.Table(title)
	for _, m := range metrics {
		means := groups.Reduce(m.of(samples), measure.Mean)
		worst := groups.Reduce(m.of(samples), slices.Max)
		var cells []string
		for i := range means {
			cells = append(cells, fmt.Sprintf("%s (%s)", report.Number(means[i]), report.Whole(worst[i])))
		}
		table.Add(m.name, cells...)
	}
	return table
}

// target is the most that a metric should be.
type target struct {
	metric
	most int64
}

// verdict is a line of a list.
func (t target) verdict(r *route, samples []sample) string {
	worst := int64(slices.Max(t.of(samples)))
	outcome := "met"
	if worst > t.most {
		outcome = "**missed**"
	}
	return fmt.Sprintf("\n- %s, most %s: %d, with a target of %d: %s", r.kind, t.name, worst, t.most, outcome)
}

// section says in each heading that the figures are not those of a real store.
func (s *session) section(subject, paragraph string, tables ...report.Table) string {
	return report.Section(fmt.Sprintf("%s: %s (simulated)", s.name, subject), paragraph, tables...)
}
