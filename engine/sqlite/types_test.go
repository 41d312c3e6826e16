package sqlite_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/netip"
	"path/filepath"
	"testing"
	"time"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/sqlite"
)

// registerKeys gives each key its place as its color.
func (db *database) registerKeys(name string, keyType engine.KeyType, keys ...[]byte) {
	path := filepath.Join(db.t.TempDir(), "keys.tinct")
	builder := must(engine.NewPairBuilder(path, engine.BuildOptions{KeyType: keyType, Range: true}))
	for color, key := range keys {
		check(builder.Add(key, uint32(color)))
	}
	check(builder.Finish(db.t.Context()))
	check(sqlite.Register(db.Conn, name, openFile(db.t, path)))
}

func TestNumbersCompareAsInSQLite(t *testing.T) {
	db := newDatabase(t, `CREATE TABLE ends(value); INSERT INTO ends VALUES (-9e999), (-1e19), (-9223372036854775808),
		(-9223372036854775808.0), (-9007199254740993), (-2.5), (-2), (-0.0), (0), (0.5), (2), (2.0), (2.5), (3), (9007199254740992.0),
		(9007199254740993), (9007199254740994.0), (9007199254740995), (9007199254740996.0), (9223372036854775807),
		(9223372036854775808.0), (9e999), (NULL)`)
	for keyType, sqlType := range map[engine.KeyType]string{engine.TypeInt: "INTEGER", engine.TypeFloat: "REAL"} {
		check(db.Exec(fmt.Sprintf(`DROP TABLE IF EXISTS plain;
			CREATE TABLE plain AS SELECT CAST(value AS %s) AS key FROM ends WHERE value NOT NULL`, sqlType)))
		var keys [][]byte
		stmt, _, err := db.Prepare("SELECT key FROM plain ORDER BY rowid")
		check(err)
		for stmt.Step() {
			key := engine.IntKey(stmt.ColumnInt64(0))
			if keyType == engine.TypeFloat {
				key = engine.FloatKey(stmt.ColumnFloat(0))
			}
			keys = append(keys, key)
		}
		check(stmt.Close())
		db.registerKeys("keys", keyType, keys...)
		db.same("SELECT lo.rowid, hi.rowid, color, name FROM ends lo, ends hi, keys_range(lo.value, hi.value)",
			"SELECT lo.rowid, hi.rowid, plain.rowid - 1, NULL FROM ends lo, ends hi, plain WHERE +key BETWEEN +lo.value AND +hi.value")
	}
}

func TestArgumentsAreReadInTheKeysType(t *testing.T) {
	db := newDatabase(t, "")
	at := func(text string) []byte { return engine.TimeKey(must(time.Parse(time.RFC3339, text))) }
	ip := func(text string) []byte { return engine.IPKey(netip.MustParseAddr(text)) }
	db.registerKeys("t", engine.TypeText, []byte("10"), []byte("9"), []byte("\x00\xff"), []byte("1.5"))
	db.registerKeys("i", engine.TypeInt, engine.IntKey(9), engine.IntKey(10), at("2024-03-01T12:00:00Z"))
	db.registerKeys("f", engine.TypeFloat, engine.FloatKey(9.5), engine.FloatKey(100.25), engine.FloatKey(math.Inf(1)))
	db.registerKeys("d", engine.TypeTime, at("2024-02-29T23:59:59Z"), at("2024-03-01T00:00:00Z"), at("2024-03-31T23:00:00Z"))
	db.registerKeys("a", engine.TypeIP, ip("10.0.0.9"), ip("10.0.0.100"), ip("2001:db8::1"))
	for call, colors := range map[string]string{
		"t_prefix(1)": "0,3", "t_prefix(1.5)": "3", "t_prefix(x'00')": "2", "t_prefix('')": "0,1,2,3", "t_range(10, 9)": "0,1",
		"t_typed('')": "", "t_range(NULL, 'z')": "",
		"i_range('9', ' 10 ')": "0,1", "i_range('-inf', 9)": "0", "i_range('2024-03-01', '2024-03-01')": "2",
		"f_range('9.5', '1e2')": "0", "f_range(10, 'inf')": "1,2",
		"d_range('2024-03', '2024-03')": "1,2", "d_range(-9e999, '2024-03-01 00:30+01:00')": "", "d_range('2024-03-02', 'inf')": "2",
		"d_range('-inf', datetime(1709251200, 'unixepoch'))": "0,1",
		"a_range('10.0.0.1', '10.0.0.20')":                   "0", "a_range('10.0.0.64/26', '10.0.0.64/26')": "1",
		"a_range(x'0a000064', 9e999)": "1,2", "a_range('inf', 'inf')": "", "a_range('-inf', 'inf')": "0,1,2",
	} {
		db.expect("SELECT coalesce(group_concat(color), '') FROM "+call, "TEXT "+colors)
	}
	for call, message := range map[string]string{
		"i_range('x', 1)":               `i_range: invalid argument: lo: "x" is not a plain integer`,
		"i_range(1, x'31')":             "hi: a blob is not a value of type int",
		"f_range(1, 'nan')":             `hi: "nan" is not a plain number`,
		"d_range(1709251200, 'inf')":    "datetime(1709251200, 'unixepoch')",
		"d_range('01/02/2024', 'inf')":  `"01/02/2024" could have the day or the month first; write it as`,
		"a_range('10.0.0.1:80', 'inf')": "is not an IP address",
		"a_range(x'01', 'inf')":         "this blob has 1",
		"i_prefix(1)":                   "its keys are of type int",
		"a_typed('10')":                 "its keys are of type ip",
	} {
		db.expectError("SELECT * FROM "+call, message)
	}
	db.expect("SELECT arg_lo, arg_hi FROM i_range(9.5, '10')", "FLOAT 9.5, TEXT 10")
}

func (db *database) registerPoints(name string, options engine.BuildOptions, points ...engine.Point) {
	check(sqlite.Register(db.Conn, name, openFile(db.t, buildPoints(db.t, options, points))))
}

func buildPoints(t *testing.T, options engine.BuildOptions, points []engine.Point) string {
	path := filepath.Join(t.TempDir(), "points.tinct")
	builder := must(engine.NewPointBuilder(path, options))
	for _, point := range points {
		check(builder.Add(point))
	}
	check(builder.Finish(t.Context()))
	return path
}

// randomPoints also puts them in the table "points".
func (db *database) randomPoints(count int) []engine.Point {
	check(db.Exec("CREATE TABLE points(x INTEGER, y INTEGER, id INTEGER)"))
	random := rand.New(rand.NewPCG(5, 5))
	points := make([]engine.Point, count)
	for i := range points {
		p := engine.Point{X: random.Int64N(100) - 50, Y: random.Int64N(100) - 50, ID: uint64(i / 2)}
		check(db.Exec(fmt.Sprintf("INSERT INTO points VALUES (%d, %d, %d)", p.X, p.Y, p.ID)))
		points[i] = p
	}
	return points
}

// comparePoints compares map_points with the table. The side is how y compares with its limit.
func (db *database) comparePoints(side string) {
	check(db.Exec(`CREATE TABLE ends(value); INSERT INTO ends VALUES (-9e999), (-20), (-19.5), (7.5), (30), (9e999), (NULL)`))
	const ends = "SELECT a.rowid, b.rowid, c.rowid, count(*), sum(x * y * id) FROM ends a, ends b, ends c, "
	db.same(ends+"map_points(a.value, b.value, c.value) GROUP BY 1, 2, 3",
		ends+"points WHERE x BETWEEN a.value AND b.value AND y "+side+" c.value GROUP BY 1, 2, 3")
	if db.same("SELECT * FROM map_points('-inf', '20', 0) WHERE id < 50 OR x = 3", "SELECT * FROM points WHERE x <= 20 AND y "+side+" 0 AND (id < 50 OR x = 3)") == 0 {
		db.t.Error("no point was compared")
	}
}

func TestPointsAgreeWithPlainSQL(t *testing.T) {
	for side, above := range map[string]bool{"<=": false, ">=": true} {
		db := newDatabase(t, "")
		db.registerPoints("map", engine.BuildOptions{Above: above}, db.randomPoints(400)...)
		db.comparePoints(side)
	}
	db := newDatabase(t, "")
	c := newCollection(t, t.TempDir(), collection.Schema{Kind: collection.Points})
	points := db.randomPoints(400)
	for half := range 2 {
		tx := c.Begin(t.Context())
		for _, point := range points[200*half:][:200] {
			check(tx.AddPoint(point))
		}
		check(tx.Delete(uint64(10 + half)))
		must(tx.Commit(nil))
	}
	check(db.Exec("DELETE FROM points WHERE id IN (10, 11)"))
	check(sqlite.Register(db.Conn, "map", c))
	db.comparePoints("<=")
}

func TestPointsComeInTheirTypes(t *testing.T) {
	db := newDatabase(t, "")
	nine := time.Date(2024, 3, 5, 9, 0, 0, 0, time.UTC).UnixNano()
	db.registerPoints("log", engine.BuildOptions{XType: engine.TypeTime, YType: engine.TypeFloat},
		engine.Point{X: nine + 250e6, Y: engine.FloatCoord(-1.5), ID: math.MaxUint64},
		engine.Point{X: nine, Y: engine.FloatCoord(2), ID: 1},
		engine.Point{X: nine, Y: engine.FloatCoord(2.5), ID: 2})
	db.expect("SELECT *, format('%u', id) FROM log_points('2024-03-05', '2024-03-05', 2) ORDER BY x",
		"TEXT 2024-03-05T09:00:00Z, FLOAT 2.0, INTEGER 1, TEXT 1",
		"TEXT 2024-03-05T09:00:00.25Z, FLOAT -1.5, INTEGER -1, TEXT 18446744073709551615")
	db.expectError("SELECT * FROM log_points('-inf', 'inf', 'high')", `y: "high" is not a plain number`)
	db.expectError("SELECT * FROM log_prefix('a')", "it holds points")
	db.expectError("SELECT * FROM log_range(1, 2) ORDER BY color DESC", "it holds points")
}
