package engine_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tinct/tinct/engine"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// tempPath returns a path for an index, and a function that removes it.
func tempPath() (path string, remove func()) {
	dir, err := os.MkdirTemp("", "tinct-example")
	check(err)
	return filepath.Join(dir, "example.tinct"), func() { check(os.RemoveAll(dir)) }
}

// openText builds and opens an index of some documents, whose colors are 0, 1, 2 and so on, and
// whose names are their texts.
func openText(options engine.BuildOptions, documents ...string) (ix *engine.Index, done func()) {
	path, remove := tempPath()
	b, err := engine.NewTextBuilder(path, options)
	check(err)
	for _, text := range documents {
		check(b.Add(text, strings.NewReader(text)))
	}
	check(b.Finish(context.Background()))
	ix, err = engine.Open(path, engine.Options{})
	check(err)
	return ix, func() {
		check(ix.Close())
		remove()
	}
}

func Example() {
	ctx := context.Background()
	path, remove := tempPath()
	defer remove()

	b, err := engine.NewPairBuilder(path, engine.BuildOptions{Memory: 256 << 20})
	check(err)
	check(b.Add([]byte("database"), 7))
	check(b.Add([]byte("databases"), 7))
	check(b.Add([]byte("databank"), 3))
	check(b.Add([]byte("date"), 9))
	check(b.Finish(ctx))

	ix, err := engine.Open(path, engine.Options{Memory: 64 << 20})
	check(err)
	colors, stats, err := ix.Prefix(ctx, []byte("datab"))
	check(err)
	fmt.Println(colors, "in", stats.Reads, "read")
	check(ix.Close())
	// Output: {3,7} in 1 read
}
