// Command remote searches an index on S3, or behind a URL, from SQL.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/aws/aws-sdk-go-v2/config"
	awss3 "github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/ncruces/go-sqlite3"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/remote"
	"github.com/tinct/tinct/engine/s3"
	"github.com/tinct/tinct/engine/sqlite"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("give a URL and the text to search for")
	}
	conn, err := sqlite3.Open(":memory:")
	check(err)
	check(register(context.Background(), conn, os.Args[1]))
	rows, _, err := conn.Prepare("SELECT name FROM words_typed(?) ORDER BY color DESC LIMIT 10")
	check(err)
	check(rows.BindText(1, os.Args[2]))
	for rows.Step() {
		fmt.Printf("%q\n", rows.ColumnText(0))
	}
	check(rows.Err())
}

// register leaves the index open until the program ends.
func register(ctx context.Context, conn *sqlite3.Conn, url string) error {
	read := engine.Options{Memory: 64 << 20}
	place, onS3 := strings.CutPrefix(url, "s3://")
	if !onS3 {
		file, err := remote.Open(ctx, url, remote.Options{Read: read})
		check(err)
		return sqlite.Register(conn, "words", file)
	}
	settings, err := config.LoadDefaultConfig(ctx)
	check(err)
	client := awss3.NewFromConfig(settings, func(o *awss3.Options) { o.UsePathStyle = o.BaseEndpoint != nil })
	name, path, _ := strings.Cut(place, "/")
	bucket, err := s3.NewBucket(client, name, s3.Options{})
	check(err)
	words, err := collection.OpenIn(ctx, bucket.Store(path), collection.Options{Read: read})
	if errors.Is(err, engine.ErrNotIndex) { // no collection is there
		file, err := bucket.Open(ctx, path, read)
		check(err)
		return sqlite.Register(conn, "words", file)
	}
	check(err)
	return sqlite.Register(conn, "words", words)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
