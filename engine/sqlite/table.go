package sqlite

import (
	"errors"
	"fmt"
	"strings"

	"github.com/ncruces/go-sqlite3"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/fault"
)

// function is one kind of query. To SQLite it is a virtual table, whose parameters are hidden columns.
type function struct {
	suffix     string
	parameters []string
	// query makes the question for a function that finds colors. It is nil for points.
	query func(info *engine.Info, args []argument) (engine.Query, error)
}

var functions = []function{
	{"prefix", []string{"p"}, textQuery(func(p string) engine.Query { return engine.PrefixQuery([]byte(p)) })},
	{"search", []string{"q"}, textQuery(engine.SearchQuery)},
	{"typed", []string{"text"}, textQuery(engine.TypedQuery)},
	{"range", []string{"lo", "hi"}, rangeQuery},
	{"points", []string{"x1", "x2", "y"}, nil},
}

func (f function) findsColors() bool { return f.query != nil }

// firstParameter is the number of the first hidden column.
func (f function) firstParameter() int {
	if f.findsColors() {
		return colorColumns
	}
	return pointColumns
}

// table is a function of one source.
type table struct {
	*source
	function
	name string
}

func (t *table) connect(conn *sqlite3.Conn, _, _, _ string, _ ...string) (*table, error) {
	columns := "color INTEGER, name TEXT"
	if !t.findsColors() {
		columns = fmt.Sprintf("x %s, y %s, id INTEGER", columnType(t.info.XType), columnType(t.info.YType))
	}
	for _, parameter := range t.parameters {
		// A hidden column named "text" would make that name ambiguous in a join.
		columns += ", arg_" + parameter + " HIDDEN"
	}
	if err := conn.DeclareVTab("CREATE TABLE x(" + columns + ")"); err != nil {
		return nil, err
	}
	// It changes nothing, so views and triggers may use it.
	return t, conn.VTabConfig(sqlite3.VTAB_INNOCUOUS)
}

// Open starts one use of the function in a statement.
func (t *table) Open() (sqlite3.VTabCursor, error) {
	if err := t.acquire(); err != nil {
		return nil, t.sqlError(err)
	}
	if t.findsColors() {
		return &colorCursor{table: t}, nil
	}
	return &pointCursor{table: t}, nil
}

// arguments copies those that lead the values of a Filter.
func (t *table) arguments(p plan, values []sqlite3.Value) ([]argument, error) {
	if p.has(lacksArgument) {
		return nil, fault.Invalid("call it as %s(%s)", t.name, strings.Join(t.parameters, ", "))
	}
	args := make([]argument, len(t.parameters))
	for i := range args {
		args[i] = newArgument(t.parameters[i], values[i])
	}
	return args, nil
}

// sqlError is what SQLite is told of an error, or of none.
func (t *table) sqlError(err error) error {
	switch {
	case err == nil:
		return nil
	case t.conn.GetInterrupt().Err() != nil:
		return sqlite3.INTERRUPT
	}
	if notBuilt, ok := errors.AsType[*engine.NotBuiltError](err); ok && notBuilt.Option != "" && t.info.Commit > 0 {
		return fmt.Errorf("%s: %w: %s; a collection's structure is fixed, so create another with Schema.Structure.%s",
			t.name, engine.ErrNotBuilt, notBuilt.Reason, notBuilt.Option)
	}
	return fmt.Errorf("%s: %w", t.name, err)
}
