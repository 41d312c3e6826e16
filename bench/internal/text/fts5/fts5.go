// Package fts5 runs SQLite's full-text index at its smallest and fastest: contentless, without
// positions or document sizes, merged into one segment.
package fts5

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/sqlite"
	"github.com/tinct/tinct/bench/internal/text"
)

const fileName = "index.db"

// The 256 MiB that the other engines get go half to pending postings and half to the page cache.
const buildSetup = `
PRAGMA journal_mode = OFF;
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA cache_size = -131072;
BEGIN;` + createTable + `
INSERT INTO documents(documents, rank) VALUES ('automerge', 0);`

const createTable = `
CREATE VIRTUAL TABLE documents USING fts5(body, content='', detail=none, columnsize=0, tokenize=ascii%s);
INSERT INTO documents(documents, rank) VALUES ('hashsize', 134217728);`

const insertRow = "INSERT INTO documents(rowid, body) VALUES (?, ?)"

// VACUUM gives back the pages of the merged segments, which would count in the size.
const buildFinish = `
INSERT INTO documents(documents) VALUES ('optimize');
COMMIT;
VACUUM;`

// Engine is FTS5 with one set of table options.
type Engine interface {
	text.ColdEngine
	text.Updater
}

type engine struct {
	name, index, tableOptions string
	settings                  string // SQL to run before the first row
}

// Plain is FTS5 without prefix indexes.
func Plain() Engine { return engine{name: "FTS5", index: "fts5"} }

// WithPrefixIndexes is FTS5 with an index of its own for prefixes of 1, 2 and 3 letters.
func WithPrefixIndexes() Engine {
	return engine{name: "FTS5, `prefix='1 2 3'`", index: "fts5-prefix", tableOptions: ", prefix='1 2 3'"}
}

// WithSmallPages is WithPrefixIndexes for the newest rows. FTS5 decodes a list's whole last page to find its last row.
func WithSmallPages() Engine {
	return engine{
		name: "FTS5, `prefix='1 2 3'`, `pgsz` 128", index: "fts5-small-pages", tableOptions: ", prefix='1 2 3'",
		settings: "INSERT INTO documents(documents, rank) VALUES ('pgsz', 128);",
	}
}

// Path is the database that Build makes in dir. Its table is "documents".
func Path(dir string) string { return filepath.Join(dir, fileName) }

func (e engine) Label() text.Label {
	return text.Label{Name: e.name, Index: e.index, Versions: "SQLite " + sqlite.Version(), Peer: true}
}

func (e engine) Build(ctx context.Context, c corpus.Corpus, dir string) (time.Duration, error) {
	start := time.Now()
	db, err := sqlite.Open(Path(dir), fmt.Sprintf(buildSetup, e.tableOptions)+e.settings)
	if err != nil {
		return 0, err
	}
	err = errors.Join(fill(ctx, db, c), db.Close())
	return time.Since(start), err
}

func fill(ctx context.Context, db *sqlite.DB, c corpus.Corpus) error {
	insert, err := db.Prepare(insertRow)
	if err != nil {
		return err
	}
	err = c.Each(ctx, func(id uint32, _, body []byte) error { return add(insert, id, body) })
	if err != nil {
		return err
	}
	return db.Exec(buildFinish)
}

func add(insert sqlite.Statement, id uint32, body []byte) error {
	if err := errors.Join(insert.BindInt(1, int64(id)), insert.BindText(2, body)); err != nil {
		return err
	}
	_, err := insert.Run()
	return err
}

func (engine) Open(_ context.Context, dir string) (text.Searcher, error) {
	return open(dir, sqlite.FromRAM)
}

// OpenCold does not map the file, so that a miss reads one page and not the megabytes around it.
func (engine) OpenCold(_ context.Context, dir string) (text.ColdSearcher, error) {
	return open(dir, sqlite.Unmapped)
}

func open(dir, setup string) (searcher, error) {
	const matches = " FROM documents WHERE documents MATCH ?"
	query, err := sqlite.OpenQuery(Path(dir), setup, "SELECT count(*)"+matches, "SELECT rowid"+matches)
	return searcher{query}, err
}

type searcher struct{ query sqlite.Query }

func (s searcher) Warm(ctx context.Context, queries []text.Query) error {
	_, err := s.Time(ctx, text.Distinct(queries))
	return err
}

func (s searcher) Time(ctx context.Context, queries []text.Query) ([]measure.Sample, error) {
	return text.TimeEach(ctx, queries, func(query text.Query) (measure.Sample, error) { return s.query.Time(bind(query)) })
}

func (s searcher) Answer(_ context.Context, query text.Query) (*roaring.Bitmap, error) {
	ids, err := s.query.List(bind(query))
	return text.Bitmap(ids), err
}

func (s searcher) Forget() error { return s.query.DB.EmptyCache() }
func (s searcher) Process() int  { return os.Getpid() }
func (s searcher) Close() error  { return s.query.DB.Close() }

func bind(query text.Query) sqlite.Bind {
	return func(s sqlite.Statement) error {
		switch query.Kind {
		case text.Prefix:
			return s.BindText(1, []byte(query.Text+"*"))
		case text.All, text.Boolean:
			return s.BindText(1, []byte(query.Text))
		case text.Under:
			return s.BindText(1, []byte(strings.ReplaceAll(query.Text, " ", " OR ")))
		}
		return query.Unsupported()
	}
}
