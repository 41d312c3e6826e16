// Command notes keeps notes in a table of SQLite, and finds them through a collection that follows the table.
// It is an example to copy; notebook.go has all that matters.
//
//	notes FOLDER sql "INSERT INTO notes(body) VALUES ('back up the database')"
//	notes FOLDER find 'back datab'
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
)

func main() {
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "notes:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) (err error) {
	if len(args) != 3 || args[1] != "sql" && args[1] != "find" {
		return errors.New("usage: notes FOLDER sql STATEMENT, or notes FOLDER find TEXT")
	}
	book, err := openNotebook(ctx, args[0])
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, book.close(ctx)) }()
	if args[1] == "sql" {
		return book.change(ctx, args[2])
	}
	found, err := book.find(ctx, args[2])
	if err != nil {
		return err
	}
	for _, n := range found {
		if _, err := fmt.Fprintf(out, "%d %q\n", n.id, n.body); err != nil {
			return err
		}
	}
	return nil
}
