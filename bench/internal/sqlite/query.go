package sqlite

import (
	"errors"
	"time"

	"github.com/tinct/tinct/bench/internal/measure"
)

// Setups for Open. Holding the lock saves each statement its system calls.
const (
	// ForLoading leaves a transaction open.
	ForLoading = "PRAGMA journal_mode = OFF; PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = -4194304; BEGIN;"
	// Unmapped reads each page that is not in the connection's cache from the file.
	Unmapped = "PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = -4194304;"
	// FromRAM maps the file.
	FromRAM = Unmapped + "PRAGMA mmap_size = 2147418112;"
)

// Query is a search in two forms: one counts the matches and is timed, so that SQLite does not pay
// for handing each row to Go, and one lists them to be checked.
type Query struct {
	DB          *DB
	count, list Statement
}

// Bind sets a statement's parameters.
type Bind func(Statement) error

// OpenQuery opens a database for one query. The caller closes its DB.
func OpenQuery(path, setup, count, list string) (Query, error) {
	db, err := Open(path, setup)
	if err != nil {
		return Query{}, err
	}
	counting, countErr := db.Prepare(count)
	listing, listErr := db.Prepare(list)
	if err := errors.Join(countErr, listErr); err != nil {
		return Query{}, errors.Join(err, db.Close())
	}
	return Query{db, counting, listing}, nil
}

// Time counts the matches.
func (q Query) Time(bind Bind) (measure.Sample, error) {
	if err := bind(q.count); err != nil {
		return measure.Sample{}, err
	}
	start := time.Now()
	_, err := q.count.Run()
	return measure.Sample{Elapsed: time.Since(start)}, err
}

// Pages is how many pages counting the matches reads when the cache is empty. The query must be Unmapped.
func (q Query) Pages(bind Bind) (int64, error) {
	_, resetErr := q.DB.pagesRead()
	emptyErr := q.DB.EmptyCache()
	_, runErr := q.Time(bind)
	pages, err := q.DB.pagesRead()
	return pages, errors.Join(resetErr, emptyErr, runErr, err)
}

// List returns the matches.
func (q Query) List(bind Bind) ([]int64, error) {
	if err := bind(q.list); err != nil {
		return nil, err
	}
	return q.list.Run()
}
