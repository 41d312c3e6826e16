package main

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tinct/tinct/bench/internal/text/lucene"
)

// generatedFolder has mixed case, punctuation, bytes that are not ASCII, an empty file, and a word
// so long that a tokenizer which split it would find "tail" words in it.
func generatedFolder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	write := func(name, content string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "B", "c", "da", "Ta", "7", "tail", " ", "_", "é", "\n"}
	for document := range 300 {
		var content strings.Builder
		for range random.IntN(200) {
			content.WriteString(pieces[random.IntN(len(pieces))])
		}
		write(fmt.Sprintf("%03d.txt", document), content.String())
	}
	write("empty", "")
	write("long", "x"+strings.Repeat("tail", 20_000))
	return dir
}

func runPrefix(t *testing.T, work, folder string, arguments ...string) (string, error) {
	t.Helper()
	var out strings.Builder
	command := newRootCommand()
	command.SetOut(&out)
	command.SetErr(io.Discard)
	command.SetArgs(slices.Concat([]string{
		"prefix", "--work", work, "--corpus", folder, "--repeats", "2", "--jit-warm-up", "1ms", "--load-span", "1ms",
	}, arguments))
	err := command.ExecuteContext(t.Context())
	return out.String(), err
}

func expectReport(t *testing.T, report string, err error, patterns ...string) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(report) {
			t.Errorf("nothing matches %q in:\n%s", pattern, report)
		}
	}
}

const fiveFigures = ` *\|( +[\d.,]+ \|){5}\n`

func TestTinctAndFTS5AgreeWithAScan(t *testing.T) {
	report, err := runPrefix(t, t.TempDir(), generatedFolder(t), "--engines", "tinct-cold,tinct-warm,fts5,fts5-prefix")
	expectReport(t, report, err, `SQLite 3\.`, `302 documents`, `200 prefixes`,
		`tinct, no cache`+fiveFigures, `tinct, warm cache`+fiveFigures, `FTS5`+fiveFigures, "'1 2 3'`"+fiveFigures,
		`rounds *\|( +[\d.]+ \([1-9]\d*\) \|){5}`)
}

func TestLuceneAgreesWithAScan(t *testing.T) {
	report, err := runPrefix(t, t.TempDir(), generatedFolder(t), "--engines", "tinct-warm,lucene")
	if errors.Is(err, lucene.ErrMissing) {
		t.Skip(err)
	}
	expectReport(t, report, err, `Lucene 8\.\S+ Java \d`, `\| Lucene`+fiveFigures,
		`times as fast as Lucene.*\n.*\n\| tinct, warm cache`+fiveFigures)
}

func TestReuseKeepsOnlyAPeersIndexOfTheSameDocuments(t *testing.T) {
	work, folder := t.TempDir(), generatedFolder(t)
	const tinctBuilt, peerBuilt, peerKept = `\| tinct .* s \|`, `\| fts5 .* s \|`, `\| fts5 .* not measured \|`
	expect := func(patterns ...string) {
		t.Helper()
		report, err := runPrefix(t, work, folder, "--engines", "tinct-warm,fts5", "--reuse")
		expectReport(t, report, err, patterns...)
	}
	expect(tinctBuilt, peerBuilt)
	expect(tinctBuilt, peerKept)
	if err := os.WriteFile(filepath.Join(folder, "empty"), []byte("no longer"), 0o644); err != nil {
		t.Fatal(err)
	}
	expect(tinctBuilt, peerBuilt)
}

func TestBadArgumentsAreNamed(t *testing.T) {
	folder := t.TempDir()
	for want, arguments := range map[string][]string{
		`no engine is called "solr"`:              {"--engines", "solr"},
		`"linus" is not linux, gcide or a folder`: {"--engines", "fts5", "--corpus", "linus"},
		"--repeats is 0":                          {"--repeats", "0"},
		"has no word of length 1":                 {"--engines", "fts5"},
	} {
		if _, err := runPrefix(t, t.TempDir(), folder, arguments...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", arguments, err, want)
		}
	}
}
