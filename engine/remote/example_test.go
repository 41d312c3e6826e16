package remote_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/remote"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleOpen() {
	ctx := context.Background()
	folder, err := os.MkdirTemp("", "example")
	check(err)
	defer func() { check(os.RemoveAll(folder)) }()
	b, err := engine.NewPairBuilder(filepath.Join(folder, "words.tinct"), engine.BuildOptions{})
	check(err)
	check(b.Add([]byte("database"), 7))
	check(b.Add([]byte("databank"), 3))
	check(b.Finish(ctx))
	server := httptest.NewServer(http.FileServer(http.Dir(folder)))
	defer server.Close()

	ix, err := remote.Open(ctx, server.URL+"/words.tinct", remote.Options{})
	check(err)
	colors, stats, err := ix.Prefix(ctx, []byte("datab"))
	check(err)
	fmt.Println(colors, "in", stats.Reads, "request")
	check(ix.Close())
	// Output: {3,7} in 1 request
}
