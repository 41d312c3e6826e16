package sqlite_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/ncruces/go-sqlite3"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/sqlite"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// database is a connection that counts the blocks which its statements use.
type database struct {
	*sqlite3.Conn
	t                  *testing.T
	blocks, nameBlocks atomic.Int64
}

func newDatabase(t *testing.T, setup string) *database {
	db := &database{Conn: must(sqlite3.Open(":memory:")), t: t}
	t.Cleanup(func() { check(db.Close()) })
	db.SetInterrupt(engine.WithTrace(context.Background(), func(read engine.BlockRead) {
		db.blocks.Add(1)
		if strings.Contains(read.Section, "name") {
			db.nameBlocks.Add(1)
		}
	}))
	check(db.Exec(setup))
	return db
}

// try gives each row with the types of its values, such as "INTEGER 7, TEXT seven".
func (db *database) try(sql string) (rows []string, err error) {
	db.blocks.Store(0)
	db.nameBlocks.Store(0)
	stmt, _, err := db.Prepare(sql)
	if err != nil {
		return nil, err
	}
	defer func() { _ = stmt.Close() }() // it repeats Err
	for stmt.Step() {
		cells := make([]string, stmt.ColumnCount())
		for i := range cells {
			cells[i] = stmt.ColumnType(i).String() + " " + stmt.ColumnText(i)
		}
		rows = append(rows, strings.Join(cells, ", "))
	}
	return rows, stmt.Err()
}

func (db *database) rows(sql string) []string {
	db.t.Helper()
	rows, err := db.try(sql)
	if err != nil {
		db.t.Fatalf("%s: %v", sql, err)
	}
	return rows
}

// same compares two statements, and returns the number of rows. Their order counts if they ask for one.
func (db *database) same(ours, plain string) int {
	db.t.Helper()
	want, got := db.rows(plain), db.rows(ours)
	if !strings.Contains(ours, "ORDER BY") {
		slices.Sort(want)
		slices.Sort(got)
	}
	if !slices.Equal(got, want) {
		db.t.Fatalf("%s\ngave %d rows: %.300s\n%s\ngave %d rows: %.300s", ours, len(got), fmt.Sprint(got), plain, len(want), fmt.Sprint(want))
	}
	return len(got)
}

func (db *database) expect(sql string, want ...string) {
	db.t.Helper()
	if got := db.rows(sql); !slices.Equal(got, want) {
		db.t.Errorf("%s gave %q, want %q", sql, got, want)
	}
}

func (db *database) expectError(sql, message string) {
	db.t.Helper()
	if _, err := db.try(sql); err == nil || !strings.Contains(err.Error(), message) {
		db.t.Errorf("%s gave %v, want an error with %q", sql, err, message)
	}
}

// cost is the number of blocks that a statement uses.
func (db *database) cost(sql string) int64 {
	db.t.Helper()
	db.rows(sql)
	return db.blocks.Load()
}

func openFile(t *testing.T, path string) *engine.Index {
	ix := must(engine.Open(path, engine.Options{Buffered: true}))
	t.Cleanup(func() { _ = ix.Close() })
	return ix
}

func newCollection(t *testing.T, folder string, schema collection.Schema) *collection.Collection {
	c := must(collection.Create(t.Context(), folder, schema, collection.Options{Read: engine.Options{Buffered: true}}))
	t.Cleanup(func() { check(c.Close()) })
	return c
}

func randomWord(random *rand.Rand) string {
	word := make([]byte, 1+random.IntN(4))
	for i := range word {
		word[i] = "aaabbcd"[random.IntN(7)]
	}
	return string(word)
}

// The same texts as an index has, for plain SQL.
const textTables = `
CREATE TABLE docs(id INTEGER PRIMARY KEY, title TEXT, text TEXT);
CREATE TABLE pairs(word TEXT, id INTEGER, PRIMARY KEY (word, id)) WITHOUT ROWID;`

// putText adds or replaces a random document in the tables, and returns it.
func (db *database) putText(random *rand.Rand, id int) (name string, text *strings.Reader) {
	name = fmt.Sprint("doc ", id)
	words := []string{randomWord(random), randomWord(random), randomWord(random)}
	check(db.Exec(fmt.Sprintf("REPLACE INTO docs VALUES (%d, '%s', '%s'); REPLACE INTO pairs VALUES ('%s', %[1]d), ('%[5]s', %[1]d), ('%[6]s', %[1]d)",
		id, name, strings.Join(words, " "), words[0], words[1], words[2])))
	return name, strings.NewReader(strings.Join(words, " "))
}

func (db *database) deleteText(id int) {
	check(db.Exec(fmt.Sprintf("DELETE FROM docs WHERE id = %d; DELETE FROM pairs WHERE id = %[1]d", id)))
}

// buildTexts fills the tables, and returns the path of their index.
func (db *database) buildTexts(count int, options engine.BuildOptions) string {
	path := filepath.Join(db.t.TempDir(), "words.tinct")
	builder := must(engine.NewTextBuilder(path, options))
	random := rand.New(rand.NewPCG(1, 1))
	for id := range count {
		check(builder.Add(db.putText(random, id)))
	}
	check(builder.Finish(db.t.Context()))
	return path
}

// withTexts is a database with a file of texts registered as "words".
func withTexts(t *testing.T, count int, options engine.BuildOptions) (*database, *engine.Index) {
	db := newDatabase(t, textTables)
	ix := openFile(t, db.buildTexts(count, options))
	check(sqlite.Register(db.Conn, "words", ix))
	return db, ix
}
