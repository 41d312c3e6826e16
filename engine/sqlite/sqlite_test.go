package sqlite_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/ncruces/go-sqlite3"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/sqlite"
)

func TestRegisterRefusesMisuse(t *testing.T) {
	db, ix := withTexts(t, 1, engine.BuildOptions{})
	closedConn := must(sqlite3.Open(":memory:"))
	check(closedConn.Close())
	for name, err := range map[string]error{
		"nil connection":    sqlite.Register(nil, "w", ix),
		"closed connection": sqlite.Register(closedConn, "w", ix),
		"nil index":         sqlite.Register(db.Conn, "w", (*engine.Index)(nil)),
		"nil snapshot":      sqlite.Register(db.Conn, "w", (*collection.Snapshot)(nil)),
		"zero snapshot":     sqlite.Register(db.Conn, "w", new(collection.Snapshot)),
		"nil collection":    sqlite.Register(db.Conn, "w", (*collection.Collection)(nil)),
		"empty name":        sqlite.Register(db.Conn, "", ix),
		"NUL in the name":   sqlite.Register(db.Conn, "a\x00b", ix),
		"space in the name": sqlite.Register(db.Conn, "a b", ix),
	} {
		if !errors.Is(err, engine.ErrInvalid) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestBadStatementsAreErrors(t *testing.T) {
	db, ix := withTexts(t, 50, engine.BuildOptions{})
	_, _, malformed := ix.Search(t.Context(), "a AND (")
	db.expectError("SELECT * FROM words_search('a AND (')", "words_search: "+malformed.Error())
	db.expectError("SELECT * FROM words_search('a AND (') WHERE color = 1", malformed.Error())
	db.expectError("SELECT * FROM words_range('a', 'b')", "rebuild it with BuildOptions.Range")
	db.expectError("SELECT * FROM words_points('a', 2, 3)", "it holds text, not points")
	db.expectError("SELECT * FROM words_prefix", "call it as words_prefix(p)")
	db.expectError("SELECT * FROM words_range('a')", "call it as words_range(lo, hi)")
	db.expectError("SELECT * FROM words_prefix('a', 'b')", "too many arguments")
	db.expectError("DELETE FROM words_prefix", "may not be modified")
	check(db.Exec("CREATE VIEW starting AS SELECT color FROM words_prefix('a')"))
	db.same("SELECT * FROM starting", "SELECT DISTINCT id FROM pairs WHERE word GLOB 'a*'")
	check(ix.Close())
	db.expectError("SELECT * FROM starting", "closed")
}

func TestRegisteringAgainReplacesTheIndex(t *testing.T) {
	db, _ := withTexts(t, 50, engine.BuildOptions{})
	db.expect("SELECT count(*) FROM words_prefix('')", "INTEGER 50")
	db.registerKeys("words", engine.TypeText, []byte("key"))
	db.expect("SELECT count(*) FROM words_prefix('')", "INTEGER 1")
}

func addNumbered(c *collection.Collection, color uint32) {
	tx := c.Begin(context.Background())
	check(tx.AddNumberedText(color, strings.NewReader("word")))
	must(tx.Commit(nil))
}

func TestAStatementSeesOneCommit(t *testing.T) {
	db, folder := newDatabase(t, ""), t.TempDir()
	c := newCollection(t, folder, collection.Schema{Kind: collection.Text, Numbered: true})
	addNumbered(c, 1)
	first := must(c.Snapshot())
	check(sqlite.Register(db.Conn, "first", first))
	check(sqlite.Register(db.Conn, "words", c))
	last := uint32(1)
	check(db.CreateFunction("after_commit", 1, 0, func(ctx sqlite3.Context, args ...sqlite3.Value) {
		last++
		addNumbered(c, last)
		ctx.ResultValue(args[0])
	}))
	check(db.Exec("CREATE TABLE two(start, n); INSERT INTO two(start) VALUES ('w'), ('wo')"))
	for _, sql := range []string{
		"SELECT max(color) FROM two CROSS JOIN words_prefix(after_commit(start)) GROUP BY start",
		"SELECT (SELECT count(*) FROM words_prefix(after_commit(start))) FROM two",
		"SELECT count(*) FROM words_prefix('w') UNION ALL SELECT count(*) FROM words_search(after_commit('word'))",
		"WITH w AS MATERIALIZED (SELECT count(*) FROM words_prefix('w')) SELECT * FROM w UNION ALL SELECT count(*) FROM words_typed(after_commit('w'))",
		"UPDATE two SET n = (SELECT count(*) FROM words_prefix(after_commit(start))) RETURNING n",
	} {
		before := fmt.Sprint("INTEGER ", last)
		db.expect(sql, before, before)
		db.expect("SELECT count(*) FROM words_prefix('w')", fmt.Sprint("INTEGER ", last))
	}
	db.expect("SELECT * FROM first_prefix('w')", "INTEGER 1, NULL ")
	check(first.Close())
	db.expectError("SELECT * FROM first_prefix('w')", "closed")

	// However a statement ends, it lets go of its snapshot.
	db.rows("SELECT * FROM words_prefix('w') LIMIT 1")
	db.expectError("SELECT * FROM words_prefix('w'), words_search('(')", "words_search")
	check(c.Close())
	db.expectError("SELECT * FROM words_prefix('w')", "the collection is already closed")
	if err := sqlite.Register(db.Conn, "words", c); !errors.Is(err, engine.ErrClosed) {
		t.Errorf("registering a closed collection gave %v", err)
	}
	if runtime.GOOS != "linux" {
		return
	}
	for _, entry := range must(os.ReadDir("/proc/self/fd")) {
		if path, _ := os.Readlink("/proc/self/fd/" + entry.Name()); strings.HasPrefix(path, folder) {
			t.Errorf("%s is still open", path)
		}
	}
}

func TestAnInterruptStopsTheRows(t *testing.T) {
	db, _ := withTexts(t, 500, engine.BuildOptions{})
	db.registerPoints("map", engine.BuildOptions{}, db.randomPoints(500)...)
	for _, call := range []string{"words_prefix('')", "map_points('-inf', 'inf', 'inf')"} {
		ctx, cancel := context.WithCancel(t.Context())
		db.SetInterrupt(ctx)
		seen := 0
		check(db.CreateFunction("interrupt", 0, 0, func(sqlite3.Context, ...sqlite3.Value) {
			seen++
			cancel()
		}))
		if _, err := db.try("SELECT count(interrupt()) FROM " + call); !errors.Is(err, sqlite3.INTERRUPT) || seen > 16 {
			t.Errorf("%s gave %v after %d rows", call, err, seen)
		}
		cancel()
	}
}

func TestPointsAreStreamed(t *testing.T) {
	db := newDatabase(t, "")
	db.registerPoints("map", engine.BuildOptions{BlockSize: 512}, db.randomPoints(20_000)...)
	const all = "SELECT id FROM map_points('-inf', 'inf', 'inf')"
	// The bubble fails the test if a goroutine is left behind.
	synctest.Test(t, func(t *testing.T) {
		if few, whole := db.cost(all+" LIMIT 1"), db.cost(all); few == 0 || 4*few > whole {
			t.Errorf("one point took %d blocks, and all %d", few, whole)
		}
		db.expect("SELECT count(*) FROM generate_series(1, 20) WHERE EXISTS (SELECT 1 FROM map_points(value, 99, 99))", "INTEGER 20")

		// A context counts only while it is the connection's.
		stmt, _, err := db.Prepare(all)
		check(err)
		ctx, cancel := context.WithCancel(t.Context())
		old := db.SetInterrupt(ctx)
		rows := 0
		for stmt.Step() {
			rows++
			db.SetInterrupt(old)
			cancel()
		}
		cancel()
		if err := stmt.Close(); err != nil || rows != 20_000 {
			t.Errorf("got %d rows and %v", rows, err)
		}
	})
}

func TestAdviceSuitsACollection(t *testing.T) {
	db, _ := withTexts(t, 1, engine.BuildOptions{})
	c := newCollection(t, t.TempDir(), collection.Schema{Kind: collection.Text})
	check(sqlite.Register(db.Conn, "live", c))
	db.expectError("SELECT * FROM live_range('a', 'b')", "create another with Schema.Structure.Range")
}
