package sqlite_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/driver"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/sqlite"
)

func ExampleRegister() {
	folder := must(os.MkdirTemp("", "tinct-example"))
	defer func() { check(os.RemoveAll(folder)) }()
	path := filepath.Join(folder, "words.tinct")
	builder := must(engine.NewPairBuilder(path, engine.BuildOptions{}))
	check(builder.Add([]byte("database"), 1))
	check(builder.Add([]byte("databank"), 2))
	check(builder.Add([]byte("date"), 3))
	check(builder.Finish(context.Background()))
	ix := must(engine.Open(path, engine.Options{}))
	defer func() { check(ix.Close()) }()

	conn := must(sqlite3.Open(":memory:"))
	defer func() { check(conn.Close()) }()
	check(sqlite.Register(conn, "words", ix))
	check(conn.Exec(`CREATE TABLE files(id INTEGER PRIMARY KEY, path TEXT);
		INSERT INTO files VALUES (1, 'backup.txt'), (2, 'visit.txt'), (3, 'dinner.txt')`))

	rows, _, err := conn.Prepare("SELECT path FROM words_prefix('datab') JOIN files ON id = color ORDER BY color DESC LIMIT 10")
	check(err)
	for rows.Step() {
		fmt.Println(rows.ColumnText(0))
	}
	check(rows.Close())
	// Output:
	// visit.txt
	// backup.txt
}

// With database/sql, register in the function that the driver calls for each connection.
func ExampleRegister_collection() {
	ctx, folder := context.Background(), must(os.MkdirTemp("", "tinct-example"))
	defer func() { check(os.RemoveAll(folder)) }()
	c := must(collection.Create(ctx, folder, collection.Schema{Kind: collection.Text}, collection.Options{}))
	defer func() { check(c.Close()) }()
	db := must(driver.Open(":memory:", func(conn *sqlite3.Conn) error { return sqlite.Register(conn, "words", c) }))
	defer func() { check(db.Close()) }()

	for _, day := range []string{"monday", "tuesday"} {
		tx := c.Begin(ctx)
		check(tx.AddText(day, strings.NewReader("back up the database")))
		must(tx.Commit(nil))

		var names string
		check(db.QueryRowContext(ctx, "SELECT group_concat(name) FROM words_typed(?)", "back datab").Scan(&names))
		fmt.Println(names)
	}
	// Output:
	// monday
	// monday,tuesday
}
