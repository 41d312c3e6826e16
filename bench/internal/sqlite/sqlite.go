// Package sqlite calls the system's SQLite library, with nothing in between that a timing would notice.
package sqlite

/*
#cgo LDFLAGS: -lsqlite3
#include <stdlib.h>
#include <sqlite3.h>

// SQLite must copy the text, as C may not keep a Go pointer; SQLITE_TRANSIENT is a cast that Go cannot write.
static int bind_copy(sqlite3_stmt *statement, int position, const char *text, int length) {
	return sqlite3_bind_text(statement, position, length ? text : "", length, SQLITE_TRANSIENT);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"unsafe"
)

// Version is that of the library in use.
func Version() string { return C.GoString(C.sqlite3_libversion()) }

// DB is a connection for one goroutine at a time.
type DB struct {
	handle     *C.sqlite3
	statements []*C.sqlite3_stmt
}

// Open opens or creates a database, and runs the SQL in setup.
func Open(path, setup string) (*DB, error) {
	name := C.CString(path)
	defer C.free(unsafe.Pointer(name))
	var handle *C.sqlite3
	status := C.sqlite3_open_v2(name, &handle, C.SQLITE_OPEN_READWRITE|C.SQLITE_OPEN_CREATE|C.SQLITE_OPEN_NOMUTEX, nil)
	db := &DB{handle: handle}
	err := db.check(status)
	if err == nil {
		err = db.Exec(setup)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Join(err, db.Close()))
	}
	return db, nil
}

// Close ends the connection and its statements.
func (db *DB) Close() error {
	for _, statement := range db.statements {
		C.sqlite3_finalize(statement)
	}
	return db.check(C.sqlite3_close(db.handle))
}

// Exec runs SQL statements and drops their rows.
func (db *DB) Exec(sql string) error {
	source := C.CString(sql)
	defer C.free(unsafe.Pointer(source))
	return db.check(C.sqlite3_exec(db.handle, source, nil, nil, nil))
}

func (db *DB) check(status C.int) error {
	if status == C.SQLITE_OK {
		return nil
	}
	return fmt.Errorf("sqlite: %s", C.GoString(C.sqlite3_errmsg(db.handle)))
}

// Statement is compiled SQL. It lasts as long as its DB.
type Statement struct {
	db     *DB
	handle *C.sqlite3_stmt
}

// Prepare compiles one statement.
func (db *DB) Prepare(sql string) (Statement, error) {
	source := C.CString(sql)
	defer C.free(unsafe.Pointer(source))
	var handle *C.sqlite3_stmt
	if err := db.check(C.sqlite3_prepare_v2(db.handle, source, -1, &handle, nil)); err != nil {
		return Statement{}, err
	}
	db.statements = append(db.statements, handle)
	return Statement{db, handle}, nil
}

// BindInt sets a parameter, counted from 1.
func (s Statement) BindInt(position int, value int64) error {
	return s.db.check(C.sqlite3_bind_int64(s.handle, C.int(position), C.sqlite3_int64(value)))
}

// BindText sets a parameter, counted from 1.
func (s Statement) BindText(position int, text []byte) error {
	first := (*C.char)(unsafe.Pointer(unsafe.SliceData(text)))
	return s.db.check(C.bind_copy(s.handle, C.int(position), first, C.int(len(text))))
}

// Run executes the statement and returns the first column of its rows.
func (s Statement) Run() ([]int64, error) {
	var column []int64
	for C.sqlite3_step(s.handle) == C.SQLITE_ROW {
		column = append(column, int64(C.sqlite3_column_int64(s.handle, 0)))
	}
	// A reset repeats the error of the last step.
	return column, s.db.check(C.sqlite3_reset(s.handle))
}

// EmptyCache drops the pages that the connection holds.
func (db *DB) EmptyCache() error { return db.check(C.sqlite3_db_release_memory(db.handle)) }

// pagesRead counts the misses of the connection's cache since the last call.
func (db *DB) pagesRead() (int64, error) {
	var misses, highest C.int
	err := db.check(C.sqlite3_db_status(db.handle, C.SQLITE_DBSTATUS_CACHE_MISS, &misses, &highest, 1))
	return int64(misses), err
}
