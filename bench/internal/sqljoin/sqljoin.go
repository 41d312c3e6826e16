// Package sqljoin joins a table of files with the files that have a prefix, through tinct's SQL functions and through FTS5.
package sqljoin

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"strings"
	"time"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/indexdir"
	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/text"
	"github.com/tinct/tinct/bench/internal/workload"
)

// Benchmark is the joins on one corpus.
type Benchmark struct {
	Corpus   corpus.Corpus
	IndexDir string
	Reuse    bool // FTS5's indexes
	Seed     uint64
	Passes   measure.Passes
	Progress *log.Logger

	filesTable string // the SQL that makes it
	indexes    map[string]indexdir.Index
}

// Run measures each set-up in turn, and returns the report in Markdown.
func (b *Benchmark) Run(ctx context.Context) (string, error) {
	b.Progress.Printf("%s: drawing queries and scanning for their answers", b.Corpus.Name)
	questions, err := b.draw(ctx)
	if err != nil {
		return "", err
	}
	if err := b.listFiles(ctx); err != nil {
		return "", err
	}
	b.indexes = map[string]indexdir.Index{}
	for _, s := range setups() {
		if err := b.measure(ctx, s, questions); err != nil {
			return "", fmt.Errorf("%s, %s: %w", b.Corpus.Name, s.name, err)
		}
	}
	return b.markdown(questions), nil
}

func (b *Benchmark) draw(ctx context.Context) ([]*question, error) {
	source, err := workload.NewSource(ctx, b.Corpus, b.Seed)
	if err != nil {
		return nil, err
	}
	top, topErr := source.Top(newest)
	all, allErr := source.Prefixes()
	if err := errors.Join(topErr, allErr); err != nil {
		return nil, err
	}
	return []*question{
		{title: fmt.Sprintf("the newest %d rows", newest), Workload: firstOfEachGroup(top), forms: newestForms, floorSQL: newestFloor},
		{title: "all rows", Workload: firstOfEachGroup(all), forms: allForms},
	}, nil
}

// listFiles prepares a table that each connection has in its memory.
func (b *Benchmark) listFiles(ctx context.Context) error {
	var sql strings.Builder
	sql.WriteString("PRAGMA temp_store = MEMORY; CREATE TEMP TABLE files(id INTEGER PRIMARY KEY, size INTEGER, path TEXT); BEGIN;")
	err := b.Corpus.Each(ctx, func(id uint32, name, body []byte) error {
		_, err := fmt.Fprintf(&sql, "INSERT INTO files VALUES (%d, %d, CAST(x'%x' AS TEXT));", id, len(body), name)
		return err
	})
	b.filesTable = sql.String() + "COMMIT;"
	return err
}

func (b *Benchmark) index(ctx context.Context, engine text.Engine) (indexdir.Index, error) {
	label := engine.Label()
	if index, built := b.indexes[label.Index]; built {
		return index, nil
	}
	b.Progress.Printf("%s: preparing the %s index", b.Corpus.Name, label.Index)
	dir := filepath.Join(b.IndexDir, b.Corpus.Name, label.Index)
	source := indexdir.Source{Corpus: b.Corpus.Stamp(), Versions: label.Versions}
	index, err := indexdir.Prepare(dir, source, b.Reuse && label.Peer, func(dir string) (time.Duration, error) {
		return engine.Build(ctx, b.Corpus, dir)
	})
	b.indexes[label.Index] = index
	return index, err
}

func (b *Benchmark) measure(ctx context.Context, s setup, questions []*question) (err error) {
	index, err := b.index(ctx, s.index)
	if err != nil {
		return err
	}
	b.Progress.Printf("%s: querying %s", b.Corpus.Name, s.name)
	conn, err := s.open(ctx, index.Dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	if err := conn.Exec(b.filesTable); err != nil {
		return err
	}
	passes := b.Passes
	passes.Limit /= 10 // there are some twenty statements to time
	isPeer := s.index.Label().Peer
	for _, q := range questions {
		for _, f := range q.forms {
			if err := q.check(ctx, conn, s.sql(f), s.wildcard); err != nil {
				return fmt.Errorf("%s: %w", s.sql(f), err)
			}
			micros, err := q.time(ctx, conn, s.sql(f), s.wildcard, passes)
			if err != nil {
				return err
			}
			q.timings = append(q.timings, timing{s.name + ", " + f.name, isPeer, micros})
		}
		if isPeer || q.floorSQL == "" {
			continue
		}
		q.floor, err = q.time(ctx, conn, q.floorSQL, "", passes)
		if err != nil {
			return err
		}
	}
	return nil
}
