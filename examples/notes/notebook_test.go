package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const crashed = 7 // the exit status

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// TestMain is also the child process, which makes a change and exits in the middle of it.
func TestMain(m *testing.M) {
	crashAt := os.Getenv("NOTES_CRASH_AT")
	if crashAt == "" {
		os.Exit(m.Run())
	}
	book, err := openNotebook(context.Background(), os.Args[1])
	check(err)
	afterStep = func(step string) {
		if step == crashAt {
			os.Exit(crashed)
		}
	}
	check(book.change(context.Background(), os.Args[2]))
}

const (
	firstNotes = "INSERT INTO notes VALUES (1, 'red apple'), (2, 'green apple'), (3, 'red cherry'), (4, 'plum'), (5, 'green pear')"
	changes    = `BEGIN; INSERT INTO notes VALUES (6, 'red plum'); UPDATE notes SET body = 'green cherry' WHERE id = 3;
		DELETE FROM notes WHERE id = 1; UPDATE notes SET id = 9 WHERE id = 2; REPLACE INTO notes VALUES (4, 'pear'); COMMIT`
)

func (b *notebook) value(sql string, args ...any) (text string) {
	check(b.db.QueryRow(sql, args...).Scan(&text))
	return text
}

func (b *notebook) compareWithPlainSQL(t *testing.T) {
	t.Helper()
	for _, word := range strings.Fields("red green apple cherry plum pear") {
		got := b.value("SELECT json_group_array(color ORDER BY color) FROM words_prefix(?)", word)
		want := b.value("SELECT json_group_array(id ORDER BY id) FROM notes WHERE instr(body, ?)", word)
		if got != want || want == "[]" {
			t.Errorf("the collection has %s for %s, and the table %s", got, word, want)
		}
	}
}

func TestACrashAfterAnyStepLosesNothing(t *testing.T) {
	for step, isIndexed := range map[string]bool{
		"table committed": false, "note read": false, "collection committed": true, "log emptied": true,
	} {
		t.Run(step, func(t *testing.T) {
			folder := filepath.Join(t.TempDir(), "my notes? #1")
			check(run(t.Context(), []string{folder, "sql", firstNotes}, nil))
			child := exec.Command(os.Args[0], folder, changes)
			child.Env = append(os.Environ(), "NOTES_CRASH_AT="+step)
			output, err := child.CombinedOutput()
			if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != crashed {
				t.Fatalf("the child did not crash there: %v\n%s", err, output)
			}

			book, err := openNotebook(t.Context(), folder)
			check(err)
			defer func() { check(book.close(t.Context())) }()
			if ids := book.value("SELECT group_concat(id) FROM notes"); ids != "3,4,5,6,9" {
				t.Errorf("the table has %s", ids)
			}
			book.compareWithPlainSQL(t)
			// The note spares the collection what it has already.
			if written := book.words.Written(); (written == 0) != isIndexed {
				t.Errorf("recovery wrote %d bytes", written)
			}
			if left := book.value("SELECT count(*) FROM changes"); left != "0" {
				t.Errorf("the log has %s changes left", left)
			}
			check(book.change(t.Context(), "UPDATE notes SET body = ? WHERE id = 5", "red apple"))
			book.compareWithPlainSQL(t)
		})
	}
}

func TestARemovedCollectionIsRebuilt(t *testing.T) {
	folder := t.TempDir()
	check(run(t.Context(), []string{folder, "sql", firstNotes}, nil))
	check(os.RemoveAll(filepath.Join(folder, "words")))
	var out strings.Builder
	check(run(t.Context(), []string{folder, "find", "app"}, &out))
	if want := "2 \"green apple\"\n1 \"red apple\"\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}
