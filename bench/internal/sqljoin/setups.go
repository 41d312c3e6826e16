package sqljoin

import (
	"context"
	"strings"

	"github.com/tinct/tinct/bench/internal/text"
	"github.com/tinct/tinct/bench/internal/text/fts5"
	"github.com/tinct/tinct/bench/internal/text/tinct"
	"github.com/tinct/tinct/engine"
)

// setup is an index in one build of SQLite.
type setup struct {
	name  string
	index text.Engine
	open  func(ctx context.Context, dir string) (connection, error)
	// matches is the table of a prefix's files, and id its column that names them.
	matches, id string
	wildcard    string // follows a prefix
}

func setups() []setup {
	// A descending scan first asks for 16 colors.
	layout := tinct.Layout{Name: "tinct-sql", Options: engine.BuildOptions{Top: 16}}
	all := []setup{{name: "tinct, in Go", index: layout.Warm(), open: openTinct, matches: "words_prefix(?)", id: "color"}}
	for _, index := range []fts5.Engine{fts5.Plain(), fts5.WithPrefixIndexes(), fts5.WithSmallPages()} {
		name := index.Label().Name
		all = append(all,
			setup{name + ", in Go", index, openFTS5InGo, "documents(?)", "rowid", "*"},
			setup{name + ", in C", index, openFTS5InC, "documents(?)", "rowid", "*"})
	}
	return all
}

// form is one way to write a question. Its rows are id and size.
type form struct{ name, sql string }

const (
	newest = 10

	// CROSS JOIN keeps the order of the tables, so that no engine loses by a bad plan.
	join = "SELECT files.id, files.size FROM MATCHES m CROSS JOIN files ON files.id = m.ID"

	newestFloor = "SELECT files.size FROM files m CROSS JOIN files ON files.id = m.id WHERE ? NOT NULL ORDER BY m.id DESC LIMIT 10"
)

var (
	newestForms = []form{
		{"join", join + " ORDER BY m.ID DESC LIMIT 10"},
		{"subquery", "SELECT id, size FROM (SELECT ID AS file FROM MATCHES ORDER BY ID DESC LIMIT 10) CROSS JOIN files ON id = file"},
	}
	allForms = []form{{"join", join}}
)

func (s setup) sql(f form) string {
	return strings.NewReplacer("MATCHES", s.matches, "ID", s.id).Replace(f.sql)
}
