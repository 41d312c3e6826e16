package objects

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/engine/collection"
)

// commits adds documents to the collection under new names. It comes last, since it changes the answers.
func (s *session) commits(ctx context.Context, c corpus.Corpus) (string, error) {
	const times = 3
	s.Progress.Printf("%s: commits", s.name)
	r := s.routes[slices.IndexFunc(s.routes, func(r *route) bool { return r.kind == collectionOnS3 })]
	// The first commit of a writer also tests the store, so it has a column of its own.
	groups := measure.Groups{Names: []string{"1, a writer's first", "1", "100"}}
	sizes := []int{1, 1, 100}
	groups.Of = slices.Concat([]int{0}, slices.Repeat([]int{1}, times), slices.Repeat([]int{2}, times))
	var samples []sample
	added := 0
	for _, group := range groups.Of {
		committed, err := s.commit(ctx, r.collection, c, added, sizes[group])
		if err != nil {
			return "", fmt.Errorf("%s, committing: %w", s.name, err)
		}
		samples = append(samples, committed)
		added += sizes[group]
	}
	if err := s.checkAdded(ctx, r, int64(added)); err != nil {
		return "", fmt.Errorf("%s, after the commits: %w", s.name, err)
	}
	paragraph := "From `Begin` until `Commit` returns, with one writer. Merges are waited for between commits."
	return s.section("commits", paragraph, tableOf("documents in a commit", groups, samples, elapsed, kilobytes, requests, rounds)), nil
}

func (s *session) commit(ctx context.Context, into *collection.Collection, c corpus.Corpus, first, count int) (sample, error) {
	texts := make([]string, count)
	for i := range texts {
		var err error
		_, texts[i], err = c.Document(uint32((first + i) % c.Documents))
		if err != nil {
			return sample{}, err
		}
	}
	s.proxy.Take()
	start := time.Now()
	tx := into.Begin(ctx)
	defer tx.Rollback()
	for i, text := range texts {
		if err := tx.AddText(fmt.Sprint("added ", first+i), strings.NewReader(text)); err != nil {
			return sample{}, err
		}
	}
	if _, err := tx.Commit(nil); err != nil {
		return sample{}, err
	}
	committed := sample{elapsed: time.Since(start), Counts: s.proxy.Take()}
	return committed, into.Wait(ctx)
}

// checkAdded opens the collection anew, as another machine would.
func (s *session) checkAdded(ctx context.Context, r *route, added int64) error {
	if _, err := s.reopen(ctx, r); err != nil {
		return err
	}
	got := r.index.Info().Names
	if want := int64(r.live.GetCardinality()) + added; got != want {
		return fmt.Errorf("%w: the collection has %d documents, and not %d", measure.ErrWrongAnswer, got, want)
	}
	return nil
}
