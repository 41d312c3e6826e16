// Package fts5 runs SQLite's full-text index at its smallest and fastest: contentless, without
// positions or document sizes, merged into one segment, and read from RAM.
package fts5

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/sqlite"
	"github.com/tinct/tinct/bench/internal/text"
)

const fileName = "index.db"

// The 256 MiB that the other engines get go half to pending postings and half to the page cache.
const buildSetup = `
PRAGMA journal_mode = OFF;
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA cache_size = -131072;
BEGIN;
CREATE VIRTUAL TABLE documents USING fts5(body, content='', detail=none, columnsize=0, tokenize=ascii%s);
INSERT INTO documents(documents, rank) VALUES ('hashsize', 134217728), ('automerge', 0);`

// VACUUM gives back the pages of the merged segments, which would count in the size.
const buildFinish = `
INSERT INTO documents(documents) VALUES ('optimize');
COMMIT;
VACUUM;`

// Holding the lock saves each query its system calls.
const searchSetup = `
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA mmap_size = 2147418112;
PRAGMA cache_size = -4194304;`

type engine struct {
	name, index, tableOptions string
}

// Plain is FTS5 without prefix indexes.
func Plain() text.Engine { return engine{name: "FTS5", index: "fts5"} }

// WithPrefixIndexes is FTS5 with an index of its own for prefixes of 1, 2 and 3 letters.
func WithPrefixIndexes() text.Engine {
	return engine{name: "FTS5, `prefix='1 2 3'`", index: "fts5-prefix", tableOptions: ", prefix='1 2 3'"}
}

func (e engine) Label() text.Label {
	return text.Label{Name: e.name, Index: e.index, Versions: "SQLite " + sqlite.Version(), Peer: true}
}

func (e engine) Build(ctx context.Context, c corpus.Corpus, dir string) (time.Duration, error) {
	start := time.Now()
	db, err := sqlite.Open(filepath.Join(dir, fileName), fmt.Sprintf(buildSetup, e.tableOptions))
	if err != nil {
		return 0, err
	}
	err = errors.Join(fill(ctx, db, c), db.Close())
	return time.Since(start), err
}

func fill(ctx context.Context, db *sqlite.DB, c corpus.Corpus) error {
	insert, err := db.Prepare("INSERT INTO documents(rowid, body) VALUES (?, ?)")
	if err != nil {
		return err
	}
	err = c.Each(ctx, func(id uint32, _, body []byte) error {
		if err := errors.Join(insert.BindInt(1, int64(id)), insert.BindText(2, body)); err != nil {
			return err
		}
		_, err := insert.Run()
		return err
	})
	if err != nil {
		return err
	}
	return db.Exec(buildFinish)
}

func (engine) Open(_ context.Context, dir string) (text.Searcher, error) {
	db, err := sqlite.Open(filepath.Join(dir, fileName), searchSetup)
	if err != nil {
		return nil, err
	}
	count, countErr := db.Prepare("SELECT count(*) FROM documents WHERE documents MATCH ?")
	list, listErr := db.Prepare("SELECT rowid FROM documents WHERE documents MATCH ?")
	if err := errors.Join(countErr, listErr); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return searcher{db, count, list}, nil
}

type searcher struct {
	db          *sqlite.DB
	count, list sqlite.Statement
}

func (s searcher) Warm(ctx context.Context, queries []text.Query) error {
	_, err := s.Time(ctx, queries)
	return err
}

// Time only counts the matches, so that SQLite does not pay for handing each row to Go.
func (s searcher) Time(ctx context.Context, queries []text.Query) ([]text.Sample, error) {
	samples := make([]text.Sample, len(queries))
	for i, query := range queries {
		if err := errors.Join(ctx.Err(), s.count.BindText(1, expression(query))); err != nil {
			return nil, err
		}
		start := time.Now()
		if _, err := s.count.Run(); err != nil {
			return nil, err
		}
		samples[i].Elapsed = time.Since(start)
	}
	return samples, nil
}

func (s searcher) Answer(ctx context.Context, query text.Query) (*roaring.Bitmap, error) {
	if err := errors.Join(ctx.Err(), s.list.BindText(1, expression(query))); err != nil {
		return nil, err
	}
	ids, err := s.list.Run()
	answer := roaring.New()
	for _, id := range ids {
		answer.Add(uint32(id))
	}
	return answer, err
}

func (s searcher) Close() error { return s.db.Close() }

func expression(query text.Query) []byte { return []byte(`"` + query.Prefix + `"*`) }
