package sqljoin

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/ncruces/go-sqlite3"
	gofts5 "github.com/ncruces/go-sqlite3/ext/fts5"

	"github.com/tinct/tinct/bench/internal/sqlite"
	"github.com/tinct/tinct/bench/internal/text/fts5"
	"github.com/tinct/tinct/bench/internal/text/tinct"
	"github.com/tinct/tinct/engine"
	tinctsql "github.com/tinct/tinct/engine/sqlite"
)

// connection is the system's SQLite in C, or the one in Go that tinct's functions need.
type connection interface {
	Exec(sql string) error
	prepare(sql string) (statement, error)
	Close() error
}

// statement binds its one parameter, and returns the first column of its rows.
type statement func(parameter string) ([]int64, error)

type inC struct{ *sqlite.DB }

func openFTS5InC(_ context.Context, dir string) (connection, error) {
	db, err := sqlite.Open(fts5.Path(dir), sqlite.FromRAM)
	return inC{db}, err
}

func (c inC) prepare(sql string) (statement, error) {
	s, err := c.Prepare(sql)
	return func(parameter string) ([]int64, error) {
		if err := s.BindText(1, []byte(parameter)); err != nil {
			return nil, err
		}
		return s.Run()
	}, err
}

type inGo struct {
	*sqlite3.Conn
	statements []*sqlite3.Stmt
	index      *engine.Index // nil for FTS5
}

func openFTS5InGo(ctx context.Context, dir string) (connection, error) {
	// The default limit of 256 MB is too little for the pages of a large index.
	conn, err := sqlite3.OpenContext(sqlite3.WithMaxMemory(ctx, 2<<30), fts5.Path(dir))
	if err != nil {
		return nil, err
	}
	if err := errors.Join(gofts5.Register(conn), conn.Exec(sqlite.FromRAM)); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return &inGo{Conn: conn}, nil
}

func openTinct(ctx context.Context, dir string) (connection, error) {
	index, err := engine.Open(filepath.Join(dir, tinct.FileName), engine.Options{Memory: 256 << 20})
	if err != nil {
		return nil, err
	}
	c := &inGo{index: index}
	c.Conn, err = sqlite3.OpenContext(ctx, ":memory:")
	if err == nil {
		err = tinctsql.Register(c.Conn, "words", index)
	}
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

func (c *inGo) prepare(sql string) (statement, error) {
	s, _, err := c.Prepare(sql)
	if err != nil {
		return nil, err
	}
	c.statements = append(c.statements, s)
	return func(parameter string) (column []int64, err error) {
		if err := s.BindText(1, parameter); err != nil {
			return nil, err
		}
		for s.Step() {
			column = append(column, s.ColumnInt64(0))
		}
		return column, s.Reset() // it repeats the error of the last step
	}, nil
}

func (c *inGo) Close() (err error) {
	for _, s := range c.statements {
		err = errors.Join(err, s.Close())
	}
	err = errors.Join(err, c.Conn.Close())
	if c.index != nil {
		err = errors.Join(err, c.index.Close())
	}
	return err
}

// Versions names both builds of SQLite.
func Versions() ([]string, error) {
	conn, err := sqlite3.Open(":memory:")
	if err != nil {
		return nil, err
	}
	s, _, err := conn.Prepare("SELECT sqlite_version()")
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	s.Step()
	versions := []string{"SQLite " + sqlite.Version() + " in C", "SQLite " + s.ColumnText(0) + " in Go"}
	return versions, errors.Join(s.Close(), conn.Close())
}
