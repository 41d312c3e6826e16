package sqlite_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/sqlite"
)

func having(condition string, args ...any) string {
	return "id IN (SELECT id FROM pairs WHERE " + fmt.Sprintf(condition, args...) + ")"
}

// randomCall gives a call of a function, and the condition on docs that means the same.
func randomCall(random *rand.Rand) (call, condition string) {
	a, b := randomWord(random), randomWord(random)
	switch random.IntN(5) {
	case 0:
		return fmt.Sprintf("words_prefix('%s')", strings.ToUpper(a)), having("word GLOB '%s*'", a)
	case 1:
		return fmt.Sprintf("words_search('%s* NOT %s')", a, b), having("word GLOB '%s*'", a) + " AND NOT " + having("word = '%s'", b)
	case 2:
		return fmt.Sprintf("words_search('%s OR %s')", a, b), having("word IN ('%s', '%s')", a, b)
	case 3:
		return fmt.Sprintf("words_typed('(%s %s')", a, b), having("word = '%s'", a) + " AND " + having("word GLOB '%s*'", b)
	}
	return fmt.Sprintf("words_range('%s', '%s')", a, b), having("word BETWEEN '%s' AND '%s'", a, b)
}

// In each shape $W is the table under test, and $K and $N are small numbers.
var shapes = []string{
	"SELECT color, name FROM $W",
	"SELECT count(*), min(color), max(name) FROM $W",
	"SELECT max(color) FROM $W",
	"SELECT * FROM $W ORDER BY color LIMIT $K OFFSET $N",
	"SELECT * FROM $W ORDER BY color DESC",
	"SELECT * FROM $W ORDER BY color DESC LIMIT $K",
	"SELECT * FROM $W ORDER BY color DESC, name LIMIT $K OFFSET $N",
	"SELECT * FROM $W ORDER BY color DESC LIMIT -1 OFFSET $N",
	"SELECT * FROM $W ORDER BY color DESC LIMIT 9223372036854775807 OFFSET -$N",
	"SELECT * FROM $W ORDER BY name DESC LIMIT $K",
	"SELECT * FROM $W WHERE color % 7 = 0 ORDER BY color DESC LIMIT $K",
	"SELECT * FROM $W WHERE color < 9 * $N ORDER BY color DESC LIMIT $K",
	"SELECT * FROM $W WHERE name LIKE '%3' ORDER BY color DESC LIMIT $K OFFSET 2",
	"SELECT * FROM $W WHERE color IN ($K, $N, $K.5, '1$N', 'x', x'31', NULL, -1, 4294967296 + $N) ORDER BY color DESC LIMIT 3",
	"SELECT * FROM $W WHERE color = $K OR color = $N.0 OR color = '2$K'",
	"SELECT color / 10, count(*) FROM $W GROUP BY 1 ORDER BY 1 DESC LIMIT $K",
	"SELECT color, text FROM $W w JOIN docs ON id = color WHERE text LIKE '%d%' ORDER BY color DESC LIMIT $K",
	"SELECT id, name FROM docs CROSS JOIN $W w ON id = color",
	"SELECT id, name FROM docs LEFT JOIN $W w ON id = color WHERE id < 5 * $N",
	"SELECT id, name FROM $W w RIGHT JOIN docs ON id = color WHERE id < 5 * $N",
	"SELECT id FROM docs WHERE id IN (SELECT color FROM $W) ORDER BY id DESC LIMIT $K",
	"SELECT value, color FROM generate_series(1, 3) CROSS JOIN $W w ORDER BY color DESC, value LIMIT $K",
}

func fillShape(shape, table, k, n string) string {
	return strings.NewReplacer("$W", table, "$K", k, "$N", n).Replace(shape)
}

func (db *database) compareWithPlainSQL(calls int) {
	random := rand.New(rand.NewPCG(2, 2))
	rows := 0
	for range calls {
		call, condition := randomCall(random)
		check(db.Exec("DROP TABLE IF EXISTS plain; CREATE TABLE plain(color INTEGER PRIMARY KEY, name TEXT);" +
			"INSERT INTO plain SELECT id, title FROM docs WHERE " + condition))
		for _, shape := range shapes {
			k, n := fmt.Sprint(random.IntN(30)), fmt.Sprint(random.IntN(40))
			rows += db.same(fillShape(shape, call, k, n), fillShape(shape, "plain", k, n))
		}
	}
	if rows < 100*calls {
		db.t.Errorf("only %d rows were compared", rows)
	}
	// Arguments from other rows, which repeat, and whose table is named last.
	check(db.Exec("CREATE TABLE typed(start); INSERT INTO typed VALUES ('ab'), ('ab'), (NULL), ('zz'), ('dc'), ('ab')"))
	const plain = "(SELECT DISTINCT typed.rowid, start, id AS color FROM typed JOIN pairs ON word GLOB start || '*')"
	db.same("SELECT start, color FROM words_prefix(start), typed", "SELECT start, color FROM "+plain)
	db.same("SELECT color FROM words_prefix(start), typed ORDER BY color DESC LIMIT 20", "SELECT color FROM "+plain+" ORDER BY color DESC LIMIT 20")
	db.same("SELECT (SELECT color FROM words_prefix(start) ORDER BY color DESC LIMIT 1) FROM typed",
		"SELECT (SELECT max(id) FROM pairs WHERE word GLOB start || '*') FROM typed")
	db.same("SELECT color FROM words_prefix WHERE arg_p IN ('ab', 'dc') ORDER BY color DESC LIMIT 20",
		"SELECT color FROM (SELECT DISTINCT start, color FROM "+plain+") ORDER BY color DESC LIMIT 20")
}

func TestAFileAgreesWithPlainSQL(t *testing.T) {
	for _, top := range []int{0, 5} {
		db, _ := withTexts(t, 600, engine.BuildOptions{Range: true, Top: top})
		db.compareWithPlainSQL(15)
	}
}

func TestACollectionWithDeletesAgreesWithPlainSQL(t *testing.T) {
	db := newDatabase(t, textTables)
	c := newCollection(t, t.TempDir(), collection.Schema{Kind: collection.Text, Structure: engine.BuildOptions{Range: true, Top: 20}})
	check(sqlite.Register(db.Conn, "words", c))
	db.expect("SELECT * FROM words_prefix('a')")
	random := rand.New(rand.NewPCG(3, 3))
	const perCommit = 200
	for commit := range 3 {
		tx := c.Begin(t.Context())
		for i := range perCommit {
			check(tx.AddText(db.putText(random, commit*perCommit+i)))
		}
		// Those of the commit before: its largest colors go, and some are replaced.
		for i := 1; commit > 0 && i <= 25; i++ {
			deleted, replaced := commit*perCommit-i, commit*perCommit-30*i/5-30
			db.deleteText(deleted)
			check(tx.DeleteName(fmt.Sprint("doc ", deleted)))
			db.deleteText(replaced)
			check(tx.AddText(db.putText(random, replaced)))
		}
		must(tx.Commit(nil))
	}
	db.compareWithPlainSQL(15)
}

func TestADescendingScanPassesEveryStep(t *testing.T) {
	db, _ := withTexts(t, 5000, engine.BuildOptions{Top: 100})
	if rows := db.same("SELECT * FROM words_prefix('') ORDER BY color DESC", "SELECT id, title FROM docs ORDER BY id DESC"); rows != 5000 {
		t.Errorf("there are %d rows", rows)
	}
}
