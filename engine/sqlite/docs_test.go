package sqlite_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/sqlite"
)

func TestTheManualsStatements(t *testing.T) {
	page := string(must(os.ReadFile("../../docs/sql.md")))
	db := newDatabase(t, "CREATE TABLE notes(id INTEGER PRIMARY KEY, body TEXT)")
	c := newCollection(t, t.TempDir(), collection.Schema{Kind: collection.Text, Numbered: true})
	check(sqlite.Register(db.Conn, "words", c))
	tx := c.Begin(t.Context())
	for _, put := range regexp.MustCompile(`put\((\d), "(.*)"\)`).FindAllStringSubmatch(page, -1) {
		id, body := put[1], put[2]
		check(db.Exec("REPLACE INTO notes VALUES (" + id + ", '" + body + "')"))
		check(tx.AddNumberedText(uint32(id[0]-'0'), strings.NewReader(body)))
	}
	must(tx.Commit(nil))

	statements := regexp.MustCompile(`(?m)^(SELECT .*);\n((?:-- .*\n)*)`).FindAllStringSubmatch(page, -1)
	if len(statements) == 0 {
		t.Fatal("the page has no statements")
	}
	withoutTypes := strings.NewReplacer("INTEGER ", "", "TEXT ", "", ", ", "|")
	for _, statement := range statements {
		got := "-- " + withoutTypes.Replace(strings.Join(db.rows(statement[1]), "\n-- ")) + "\n"
		if got != statement[2] {
			t.Errorf("%s gave\n%s", statement[1], got)
		}
	}
}
