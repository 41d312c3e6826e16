package collection_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// tempFolder returns an empty folder, and a function that removes it.
func tempFolder() (folder string, remove func()) {
	folder = must(os.MkdirTemp("", "tinct-example"))
	return folder, func() { check(os.RemoveAll(folder)) }
}

// createText makes an empty collection of documents with names.
func createText(ctx context.Context, folder string) *collection.Collection {
	return must(collection.Create(ctx, folder, collection.Schema{Kind: collection.Text}, collection.Options{}))
}

// put adds or replaces one document, in a commit of its own.
func put(ctx context.Context, c *collection.Collection, name, text string) {
	tx := c.Begin(ctx)
	defer tx.Rollback()
	check(tx.AddText(name, strings.NewReader(text)))
	must(tx.Commit(nil))
}

// count is the number of documents that match a query, as of the last commit that c knows of.
func count(ctx context.Context, c *collection.Collection, query string) int64 {
	s := must(c.Snapshot())
	defer func() { check(s.Close()) }()
	documents, _, err := s.Count(ctx, engine.SearchQuery(query))
	check(err)
	return documents
}

func Example() {
	ctx := context.Background()
	folder, remove := tempFolder()
	defer remove()

	c := must(collection.Create(ctx, folder, collection.Schema{Kind: collection.Text}, collection.Options{}))
	defer func() { check(c.Close()) }()
	tx := c.Begin(ctx)
	check(tx.AddText("monday", strings.NewReader("back up the database")))
	check(tx.AddText("tuesday", strings.NewReader("water the plants")))
	must(tx.Commit(nil))

	tx = c.Begin(ctx)
	check(tx.DeleteName("monday"))
	check(tx.AddText("tuesday", strings.NewReader("visit the databank")))
	must(tx.Commit([]byte("log position 2")))

	s := must(c.Snapshot())
	defer func() { check(s.Close()) }()
	colors, _, err := s.Prefix(ctx, []byte("datab"))
	check(err)
	names := s.Names(ctx, roaring.Values(colors))
	for name := range names.All() {
		fmt.Printf("%d %s, at %s\n", name.Color, name.Text, s.Note())
	}
	check(names.Err())
	// Output: 1 tuesday, at log position 2
}

// An index of a table's years, whose colors are the table's own row ids.
func ExampleCreate() {
	ctx := context.Background()
	folder, remove := tempFolder()
	defer remove()

	c := must(collection.Create(ctx, folder, collection.Schema{
		Kind:      collection.Pairs,
		Numbered:  true,
		Structure: engine.BuildOptions{KeyType: engine.TypeInt, Range: true},
	}, collection.Options{}))
	defer func() { check(c.Close()) }()
	tx := c.Begin(ctx)
	check(tx.AddPair(engine.IntKey(1969), 501))
	check(tx.AddPair(engine.IntKey(1984), 502))
	check(tx.AddPair(engine.IntKey(2001), 503))
	must(tx.Commit(nil))

	s := must(c.Snapshot())
	defer func() { check(s.Close()) }()
	rows, _, err := s.Range(ctx, engine.IntKey(1900), engine.IntKey(1999))
	check(err)
	fmt.Println(rows)
	// Output: {501,502}
}

func ExampleCollection_Begin() {
	ctx := context.Background()
	folder, remove := tempFolder()
	defer remove()
	c := createText(ctx, folder)
	defer func() { check(c.Close()) }()

	tx := c.Begin(ctx)
	defer tx.Rollback() // does nothing after Commit
	check(tx.AddText("monday", strings.NewReader("water the plants")))
	fmt.Println("before the commit:", count(ctx, c, "plants"))
	must(tx.Commit(nil))
	fmt.Println("after it:", count(ctx, c, "plants"))
	// Output:
	// before the commit: 0
	// after it: 1
}

// The note is stored with the changes, so after a crash it says how far the collection has come.
func ExampleTx_Commit() {
	ctx := context.Background()
	folder, remove := tempFolder()
	defer remove()
	c := createText(ctx, folder)
	defer func() { check(c.Close()) }()

	tx := c.Begin(ctx)
	check(tx.AddText("monday", strings.NewReader("water the plants")))
	check(tx.DeleteName("sunday"))
	receipt := must(tx.Commit([]byte("log position 2")))
	fmt.Println("not there to delete:", receipt.MissingNames)

	s := must(c.Snapshot())
	defer func() { check(s.Close()) }()
	fmt.Printf("go on from %s\n", s.Note())
	// Output:
	// not there to delete: [sunday]
	// go on from log position 2
}

// A snapshot does not see later commits.
func ExampleCollection_Snapshot() {
	ctx := context.Background()
	folder, remove := tempFolder()
	defer remove()
	c := createText(ctx, folder)
	defer func() { check(c.Close()) }()

	put(ctx, c, "monday", "water the plants")
	s := must(c.Snapshot())
	defer func() { check(s.Close()) }()
	put(ctx, c, "monday", "feed the cat")

	documents, _, err := s.Count(ctx, engine.SearchQuery("plants"))
	check(err)
	fmt.Println("in the snapshot:", documents)
	fmt.Println("now:", count(ctx, c, "plants"))
	// Output:
	// in the snapshot: 1
	// now: 0
}

func ExampleCollection_Refresh() {
	ctx := context.Background()
	folder, remove := tempFolder()
	defer remove()
	c := createText(ctx, folder)
	defer func() { check(c.Close()) }()

	reader := must(collection.Open(ctx, folder, collection.Options{})) // as another process would
	defer func() { check(reader.Close()) }()
	put(ctx, c, "monday", "water the plants")

	fmt.Println("before:", count(ctx, reader, "plants"))
	check(reader.Refresh(ctx))
	fmt.Println("after:", count(ctx, reader, "plants"))
	// Output:
	// before: 0
	// after: 1
}

func ExampleCollection_Compact() {
	ctx := context.Background()
	folder, remove := tempFolder()
	defer remove()
	c := createText(ctx, folder)
	defer func() { check(c.Close()) }()

	put(ctx, c, "monday", "water the plants")
	put(ctx, c, "tuesday", "feed the cat")
	put(ctx, c, "monday", "repot the plants")
	check(c.Compact(ctx))

	s := must(c.Snapshot())
	defer func() { check(s.Close()) }()
	for _, segment := range s.Info().Segments {
		fmt.Println("a segment of", segment.Items, "documents, with", segment.Deleted, "deleted")
	}
	// Output: a segment of 2 documents, with 0 deleted
}
