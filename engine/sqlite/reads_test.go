package sqlite_test

import (
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/sqlite"
)

// withLongLists has an index whose whole answers take many blocks.
func withLongLists(t *testing.T) (*database, *engine.Index) {
	path := filepath.Join(t.TempDir(), "long.tinct")
	builder := must(engine.NewPairBuilder(path, engine.BuildOptions{BlockSize: 512, Range: true, Top: 16}))
	random := rand.New(rand.NewPCG(4, 4))
	for color := range uint32(30_000) {
		check(builder.Add([]byte(randomWord(random)), 40*color))
	}
	check(builder.Finish(t.Context()))
	db := newDatabase(t, `CREATE TABLE files(id INTEGER PRIMARY KEY, size INTEGER);
		INSERT INTO files SELECT 40 * value, value % 100 FROM generate_series(0, 29999);
		CREATE TABLE starts(start); INSERT INTO starts VALUES ('a'), ('b')`)
	ix := openFile(t, path)
	check(sqlite.Register(db.Conn, "words", ix))
	return db, ix
}

func (db *database) plan(sql string) string {
	return strings.Join(db.rows("EXPLAIN QUERY PLAN "+sql), "\n")
}

func TestWhatAStatementReads(t *testing.T) {
	db, ix := withLongLists(t)
	blocks := func(stats engine.Stats, err error) int64 { return must(stats, err).Blocks }
	top := func(q engine.Query, k int) int64 {
		_, stats, err := ix.TopOf(t.Context(), q, k)
		return blocks(stats, err)
	}
	whole := func(q engine.Query) int64 { return blocks(ix.Fill(t.Context(), q, new(engine.ColorSet))) }
	a, b := engine.PrefixQuery([]byte("a")), engine.PrefixQuery([]byte("b"))
	wide, search := engine.RangeQuery([]byte("aa"), []byte("d")), engine.SearchQuery("a* OR b*")
	for _, q := range []engine.Query{a, wide} {
		if 3*top(q, 10) > whole(q) {
			t.Fatalf("the top takes %d blocks and the whole %d, which tells too little", top(q, 10), whole(q))
		}
	}
	const join = "SELECT id FROM files JOIN words_prefix('a') ON id = color "
	for _, c := range []struct {
		sql, plan string
		blocks    int64
	}{
		{"SELECT * FROM words_prefix('a') ORDER BY color DESC LIMIT 10", "top-k", top(a, 10)},
		{"SELECT * FROM words_prefix('a') ORDER BY color DESC LIMIT 10 OFFSET 300", "top-k", top(a, 310)},
		{"SELECT * FROM words_search('a* OR b*') ORDER BY color DESC LIMIT 10", "top-k", top(search, 10)},
		{"SELECT * FROM words_range('aa', 'd') ORDER BY color DESC LIMIT 10", "top-k", top(wide, 10)},
		{"SELECT * FROM words_range('aa', 'd') ORDER BY color DESC", "descending", top(wide, 16) + whole(wide)},
		{"SELECT * FROM words_prefix('a') ORDER BY color LIMIT 10", "all", whole(a)},
		{join + "ORDER BY color DESC LIMIT 10", "descending", top(a, 16)},
		// A condition may drop rows, so the limit says nothing of k.
		{join + "WHERE size < 10 ORDER BY color DESC LIMIT 10", "descending", top(a, 16) + top(a, 256)},
		{"SELECT * FROM words_prefix('a') WHERE color < 4000 ORDER BY color DESC LIMIT 10", "descending",
			top(a, 16) + top(a, 256) + top(a, 4096) + whole(a)},
		// No join asks again for each row.
		{join, "all", whole(a)},
		{join + "WHERE id = 80", "one color", whole(a)},
		{"SELECT id FROM files CROSS JOIN words_prefix('a') ON id = color", "one color", whole(a)},
		{"SELECT id FROM files WHERE EXISTS (SELECT 1 FROM words_prefix('a') WHERE color = id)", "", whole(a)},
		{"SELECT (SELECT count(*) FROM words_prefix('a') WHERE color = id) FROM files", "one color", whole(a)},
		{"SELECT id FROM files, starts, words_prefix(start) WHERE id = color", "all", whole(a) + whole(b)},
		{"SELECT * FROM words_prefix(NULL)", "all", 0},
	} {
		if got := db.cost(c.sql); got != c.blocks {
			t.Errorf("%s read %d blocks, want %d", c.sql, got, c.blocks)
		}
		if plan := db.plan(c.sql); !strings.Contains(plan, ":"+c.plan) || strings.Contains(plan, "B-TREE") {
			t.Errorf("%s is not planned as %q, without sorting:\n%s", c.sql, c.plan, plan)
		}
	}
}

func TestASmallTableDoesNotMultiplyQueries(t *testing.T) {
	db, _ := withLongLists(t)
	check(db.Exec("DELETE FROM files WHERE id >= 4000; ANALYZE"))
	once := db.cost("SELECT color FROM starts, words_prefix(start)")
	if got := db.cost("SELECT id FROM files, starts, words_prefix(start) WHERE id = color"); got != once {
		t.Errorf("the join read %d blocks, and its queries alone %d", got, once)
	}
}

func TestNamesAreReadOnlyIfUsed(t *testing.T) {
	db, _ := withTexts(t, 3000, engine.BuildOptions{BlockSize: 512})
	nameBlocks := func(sql string) int64 {
		db.rows(sql)
		return db.nameBlocks.Load()
	}
	none := nameBlocks("SELECT color, title FROM words_prefix('a') JOIN docs ON id = color")
	few := nameBlocks("SELECT name FROM words_prefix('a') LIMIT 3")
	all := nameBlocks("SELECT name FROM words_prefix('a')")
	if none != 0 || few == 0 || 5*few > all {
		t.Errorf("no names took %d blocks of names, three took %d, and all %d", none, few, all)
	}
}
