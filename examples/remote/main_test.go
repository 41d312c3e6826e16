package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/s3"
	"github.com/tinct/tinct/internal/s3test"
)

func TestMain(m *testing.M) {
	if os.Getenv("RUN_MAIN") == "" {
		os.Exit(m.Run())
	}
	main()
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func TestEveryKindOfPlace(t *testing.T) {
	ctx, server := t.Context(), s3test.Start(t)
	bucket := must(s3.NewBucket(server.Client(), s3test.Bucket, s3.Options{}))
	words := must(collection.CreateIn(ctx, bucket.Store("diary"), collection.Schema{Kind: collection.Text}, collection.Options{}))
	tx := words.Begin(ctx)
	path := filepath.Join(t.TempDir(), "diary.tinct")
	builder := must(engine.NewTextBuilder(path, engine.BuildOptions{}))
	for _, word := range []string{"database", "date", "databank"} {
		check(tx.AddText(word, strings.NewReader(word)))
		check(builder.Add(word, strings.NewReader(word)))
	}
	must(tx.Commit(nil))
	check(words.Close())
	check(builder.Finish(ctx))
	server.Put("diary.tinct", must(os.ReadFile(path)))

	onS3 := "s3://" + s3test.Bucket + "/diary"
	for _, url := range []string{onS3, onS3 + ".tinct", server.URL + "/" + s3test.Bucket + "/diary.tinct"} {
		program := exec.Command(os.Args[0], url, "datab")
		program.Env = append(server.Env(), "RUN_MAIN=1")
		output, err := program.CombinedOutput()
		if want := "\"databank\"\n\"database\"\n"; err != nil || string(output) != want {
			t.Errorf("%s gave %q, %v; want %q", url, output, err, want)
		}
	}
}

func TestTheManualQuotesThisProgram(t *testing.T) {
	program, page := string(must(os.ReadFile("main.go"))), string(must(os.ReadFile("../../docs/sql.md")))
	_, section, _ := strings.Cut(page, "## On S3 or behind a URL")
	_, quote, _ := strings.Cut(section, "```go\n")
	quote, _, found := strings.Cut(quote, "```")
	if !found {
		t.Fatal("docs/sql.md quotes nothing")
	}
	for line := range strings.Lines(quote) {
		if !strings.Contains(program, line) {
			t.Errorf("main.go lacks this line of docs/sql.md: %s", line)
		}
	}
}
