package objects

import (
	"context"
	"fmt"
	"time"

	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/report"
	"github.com/tinct/tinct/bench/internal/workload"
)

// A goal gives the target of a kind of call on a route.
type goal func(*route) target

func oneRequestASegment(r *route) target { return target{requests, r.segments()} }

func mostRounds(most int64) goal { return func(*route) target { return target{rounds, most} } }

func openingGoal(r *route) target {
	if r.kind == collectionOnS3 {
		return target{rounds, 4}
	}
	return target{requests, 2}
}

// opening opens each route a few times, and leaves it open.
func (s *session) opening(ctx context.Context) (string, error) {
	const times = 5
	s.Progress.Printf("%s: opening", s.name)
	var groups measure.Groups
	var samples []sample
	var sizes, verdicts string
	for group, r := range s.routes {
		groups.Names = append(groups.Names, string(r.kind))
		for range times {
			opened, err := s.reopen(ctx, r)
			if err != nil {
				return "", fmt.Errorf("%s, opening the %s: %w", s.name, r.kind, err)
			}
			groups.Of = append(groups.Of, group)
			samples = append(samples, opened)
		}
		verdicts += openingGoal(r).verdict(r, samples[group*times:])
		if r.kind == collectionOnS3 {
			sizes = describeCollection(r)
		}
	}
	paragraph := fmt.Sprintf("The file has %s.%s\n%s", report.Megabytes(s.fileBytes), sizes, verdicts)
	return s.section("opening", paragraph, tableOf("", groups, samples, callMetrics...)), nil
}

func (s *session) reopen(ctx context.Context, r *route) (sample, error) {
	if err := r.close(); err != nil {
		return sample{}, err
	}
	start := time.Now()
	if err := r.open(ctx, s.proxy.URL); err != nil {
		return sample{}, err
	}
	return s.finish(ctx, time.Since(start))
}

func describeCollection(r *route) string {
	info := r.index.Info()
	var documents, deleted int64
	for _, segment := range info.Segments {
		documents += segment.Items
		deleted += segment.Deleted
	}
	return fmt.Sprintf(" The collection has %s in %d segments, with %s documents of which %s are deleted.",
		report.Megabytes(info.Bytes), len(info.Segments), report.Whole(float64(documents)), report.Whole(float64(deleted)))
}

// queries asks each query once on each route.
func (s *session) queries(ctx context.Context, w workload.Workload, goal goal) (string, error) {
	paragraph := fmt.Sprintf("%d queries, by %s.\n", len(w.Queries), w.Columns)
	var tables []report.Table
	for _, r := range s.routes {
		s.Progress.Printf("%s, %s: %s", s.name, r.kind, w.Subject)
		samples, err := s.askEach(ctx, r, w)
		if err != nil {
			return "", fmt.Errorf("%s, %s: %w", s.name, r.kind, err)
		}
		paragraph += goal(r).verdict(r, samples)
		tables = append(tables, tableOf(string(r.kind), w.Groups, samples, append(callMetrics, statedRounds)...))
	}
	return s.section(w.Subject, paragraph, tables...), nil
}

func (s *session) askEach(ctx context.Context, r *route, w workload.Workload) ([]sample, error) {
	questions, err := r.questions(w)
	if err != nil {
		return nil, err
	}
	var samples []sample
	for _, q := range questions {
		stats, err := q.ask(ctx, r.index)
		if err != nil {
			return nil, err
		}
		asked, err := s.finish(ctx, stats.Elapsed)
		if err != nil {
			return nil, err
		}
		if asked.Requests != stats.Reads || asked.Bytes != stats.Bytes || asked.Rounds < stats.Rounds {
			return nil, fmt.Errorf("%q: the server counts %+v, but Stats has %+v", q.Query, asked.Counts, stats)
		}
		asked.statedRounds = stats.Rounds
		samples = append(samples, asked)
	}
	return samples, nil
}
