// Package sqlite makes an index or a collection a set of table-valued functions in SQLite, so that its answers join
// with ordinary tables. It is for github.com/ncruces/go-sqlite3, which needs no cgo.
//
// After [Register] with the name "words", a connection has:
//
//	words_prefix(p)          color, name
//	words_search(q)          color, name
//	words_typed(text)        color, name
//	words_range(lo, hi)      color, name
//	words_points(x1, x2, y)  x, y, id
//
// Arguments are read in the types of the index, and a NULL among them gives no rows. ORDER BY color DESC reads from the
// largest color down, only as far as the statement goes. Names are read only if they are used. The connection's
// interrupt context stops a query.
package sqlite

import (
	"regexp"

	"github.com/ncruces/go-sqlite3"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/internal/fault"
)

var identifier = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)

// Register adds the functions of an index to a connection, in place of any that had this name. The name is letters,
// digits and underscores. The index may be registered with many connections. It stays the caller's to close, and
// statements fail once it is closed.
//
// With a [collection.Collection], a statement takes the last commit that the collection has made or refreshed to, and
// all the functions of this name see that one until it ends. As in SQLite's own tables, statements that overlap on
// one connection share a commit, until the last of them has ended or is reset. Each run of a trigger counts as
// a statement.
func Register[Index *engine.Index | *collection.Snapshot | *collection.Collection](conn *sqlite3.Conn, name string, index Index) error {
	switch {
	case !isOpen(conn):
		return fault.Invalid("the connection is nil or closed")
	case !identifier.MatchString(name):
		return fault.Invalid("%s cannot start the name of a function; use letters, digits and _, and no digit first", fault.Excerpt(name))
	}
	s := &source{conn: conn}
	switch index := any(index).(type) {
	case *engine.Index:
		s.index = index
	case *collection.Snapshot:
		if index != nil {
			s.index = index.Index
		}
	case *collection.Collection:
		s.collection = index
	}
	if s.index == nil && s.collection == nil {
		return fault.Invalid("the index is nil")
	}
	if err := s.describe(); err != nil {
		return err
	}
	for _, f := range functions {
		t := &table{source: s, function: f, name: name + "_" + f.suffix}
		//nolint:staticcheck // the method that replaces it needs Go 1.27
		if err := sqlite3.CreateModule(conn, t.name, nil, t.connect); err != nil {
			return err
		}
	}
	return nil
}

// isOpen has to try the connection: the driver has no way to ask, and panics on one that is closed.
func isOpen(conn *sqlite3.Conn) (open bool) {
	defer func() { open = recover() == nil }()
	conn.GetAutocommit()
	return true
}

// source is one index on one connection. A connection serves one goroutine at a time, so nothing here has a lock.
type source struct {
	conn  *sqlite3.Conn
	info  engine.Info   // at Register; only how the index was built is used, and that never changes
	index *engine.Index // of a collection, the snapshot that the open cursors share

	collection *collection.Collection // nil if index is fixed
	cursors    int
}

func (s *source) describe() error {
	if err := s.acquire(); err != nil {
		return err
	}
	s.info = s.index.Info()
	return s.release()
}

// acquire is for each new cursor. SQLite keeps a statement's cursors until it ends, so the first one fixes the commit.
func (s *source) acquire() error {
	if s.collection != nil && s.cursors == 0 {
		snapshot, err := s.collection.Snapshot()
		if err != nil {
			return err
		}
		s.index = snapshot.Index
	}
	s.cursors++
	return nil
}

func (s *source) release() error {
	s.cursors--
	if s.collection == nil || s.cursors > 0 {
		return nil
	}
	snapshot := s.index
	s.index = nil
	return snapshot.Close()
}
