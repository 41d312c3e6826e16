package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/driver"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/sqlite"
)

// The triggers log each changed id in the transaction that changes it. AUTOINCREMENT never gives a position twice.
const schema = `
CREATE TABLE IF NOT EXISTS notes(id INTEGER PRIMARY KEY CHECK (id BETWEEN 0 AND 4294967295), body TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS changes(position INTEGER PRIMARY KEY AUTOINCREMENT, id INTEGER NOT NULL);
CREATE TRIGGER IF NOT EXISTS inserted AFTER INSERT ON notes BEGIN INSERT INTO changes(id) VALUES (new.id); END;
CREATE TRIGGER IF NOT EXISTS updated AFTER UPDATE ON notes BEGIN INSERT INTO changes(id) VALUES (old.id), (new.id); END;
CREATE TRIGGER IF NOT EXISTS deleted AFTER DELETE ON notes BEGIN INSERT INTO changes(id) VALUES (old.id); END;`

// With synchronous(full), a power cut cannot take from the table what the collection already has.
const settings = "_pragma=busy_timeout(60000)&_pragma=journal_mode(wal)&_pragma=synchronous(full)&_txlock=immediate"

// afterStep lets the test crash the program.
var afterStep = func(step string) {}

// notebook is a table of notes, and a collection of their words in which a note's color is its id.
type notebook struct {
	db    *sql.DB
	words *collection.Collection
}

// openNotebook makes what is missing, and finishes what a crash left undone.
func openNotebook(ctx context.Context, folder string) (*notebook, error) {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, err
	}
	words, err := openWords(ctx, filepath.Join(folder, "words"))
	if err != nil {
		return nil, err
	}
	address := "file:" + url.PathEscape(filepath.Join(folder, "notes.db")) + "?" + settings
	db, err := driver.Open(address, func(conn *sqlite3.Conn) error { return sqlite.Register(conn, "words", words) })
	if err != nil {
		return nil, errors.Join(err, words.Close())
	}
	book := &notebook{db, words}
	if err := book.change(ctx, schema); err != nil {
		return nil, errors.Join(err, book.close(ctx))
	}
	return book, nil
}

func openWords(ctx context.Context, path string) (*collection.Collection, error) {
	options := collection.Options{Read: engine.Options{Memory: 64 << 20}}
	words, err := collection.Open(ctx, path, options)
	if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, engine.ErrNotIndex) {
		return words, err
	}
	texts := collection.Schema{Kind: collection.Text, Numbered: true, Structure: engine.BuildOptions{Top: 16}}
	return collection.Create(ctx, path, texts, options)
}

// change makes two commits: one in SQLite, and then one in the collection.
func (b *notebook) change(ctx context.Context, statement string, args ...any) error {
	if _, err := b.db.ExecContext(ctx, statement, args...); err != nil {
		return err
	}
	afterStep("table committed")
	return b.catchUp(ctx)
}

// catchUp gives the collection the changes that it lacks. Its last commit's note says how far in the log it has come.
func (b *notebook) catchUp(ctx context.Context) error {
	// This takes SQLite's write lock. Without it, a slow process could commit an old text over a newer one.
	locked, err := b.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = locked.Rollback() }() // it does nothing after Commit
	done, err := b.position(ctx)
	if err != nil {
		return err
	}
	var last int64
	const lastPosition = "SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'changes'"
	if err := locked.QueryRowContext(ctx, lastPosition).Scan(&last); err != nil {
		return err
	}
	if done > last {
		return fmt.Errorf("the collection has %d changes and the table only %d; remove the collection to rebuild it", done, last)
	}
	if done < last {
		if err := b.index(ctx, locked, done, last); err != nil {
			return err
		}
		afterStep("collection committed")
	}
	if _, err := locked.ExecContext(ctx, "DELETE FROM changes"); err != nil {
		return err
	}
	afterStep("log emptied")
	return locked.Commit()
}

// position is that of the last change which the collection has, or 0 if it is new.
func (b *notebook) position(ctx context.Context) (int64, error) {
	if err := b.words.Refresh(ctx); err != nil {
		return 0, err
	}
	snapshot, err := b.words.Snapshot()
	if err != nil {
		return 0, err
	}
	note := string(snapshot.Note())
	if err := snapshot.Close(); err != nil || note == "" {
		return 0, err
	}
	return strconv.ParseInt(note, 10, 64)
}

// index commits the notes that changed after the position done. A new collection gets all notes.
func (b *notebook) index(ctx context.Context, locked *sql.Tx, done, last int64) error {
	rows, err := locked.QueryContext(ctx, `
		SELECT id, body FROM (SELECT id FROM changes WHERE position > ?1 UNION SELECT id FROM notes WHERE ?1 = 0)
		LEFT JOIN notes USING (id)`, done)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	tx := b.words.Begin(ctx)
	defer tx.Rollback()
	for rows.Next() {
		var id uint32
		var body sql.NullString
		if err := rows.Scan(&id, &body); err != nil {
			return err
		}
		if body.Valid {
			err = tx.AddNumberedText(id, strings.NewReader(body.String))
		} else {
			err = tx.Delete(uint64(id))
		}
		if err != nil {
			return err
		}
		afterStep("note read")
	}
	if err := rows.Err(); err != nil {
		return err
	}
	_, err = tx.Commit(strconv.AppendInt(nil, last, 10))
	return err
}

type note struct {
	id   int64
	body string
}

// find gives the ten newest notes for what stands in a search box.
func (b *notebook) find(ctx context.Context, typed string) (found []note, err error) {
	rows, err := b.db.QueryContext(ctx, "SELECT id, body FROM words_typed(?) JOIN notes ON id = color ORDER BY color DESC LIMIT 10", typed)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var n note
		if err := rows.Scan(&n.id, &n.body); err != nil {
			return nil, err
		}
		found = append(found, n)
	}
	return found, rows.Err()
}

// close waits for merges, which a program that ends soon would otherwise never finish.
func (b *notebook) close(ctx context.Context) error {
	return errors.Join(b.db.Close(), b.words.Wait(ctx), b.words.Close())
}
