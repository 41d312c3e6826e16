package s3_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"
	"strings"

	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/s3"
	"github.com/tinct/tinct/internal/s3test"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// One machine writes a collection, and another queries it.
func ExampleBucket_Store() {
	// A program makes its client with the SDK's NewFromConfig. This one talks to a server in the process.
	server := httptest.NewServer(s3test.NewStore())
	defer server.Close()
	client := s3test.NewClient(server.URL)

	ctx := context.Background()
	bucket, err := s3.NewBucket(client, "bucket", s3.Options{})
	check(err)
	writer, err := collection.CreateIn(ctx, bucket.Store("notes"), collection.Schema{Kind: collection.Text, Numbered: true}, collection.Options{})
	check(err)
	tx := writer.Begin(ctx)
	check(tx.AddNumberedText(7, strings.NewReader("back up the database")))
	_, err = tx.Commit(nil)
	check(err)
	check(writer.Close())

	reader, err := collection.OpenIn(ctx, bucket.Store("notes"), collection.Options{})
	check(err)
	snapshot, err := reader.Snapshot()
	check(err)
	colors, stats, err := snapshot.Prefix(ctx, []byte("datab"))
	check(err)
	fmt.Println(colors, "in", stats.Reads, "request")
	check(snapshot.Close())
	check(reader.Close())
	// Output: {7} in 1 request
}
