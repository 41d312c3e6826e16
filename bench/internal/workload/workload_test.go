package workload

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/text"
)

// skewedCorpus has "common" in all 500 documents, and "repeated" 1,000 times in each of 25.
func skewedCorpus(t *testing.T) corpus.Corpus {
	t.Helper()
	var lines strings.Builder
	for id := range 500 {
		fmt.Fprintf(&lines, "name\tcommon %06d", id*1999)
		if id%20 == 0 {
			lines.WriteString(strings.Repeat(" repeated", 1000))
		}
		lines.WriteByte('\n')
	}
	c := corpus.Corpus{Name: "skewed", Documents: 500, Path: filepath.Join(t.TempDir(), "skewed.tsv")}
	if err := os.WriteFile(c.Path, []byte(lines.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestDrawFollowsPairsAndTheSeed(t *testing.T) {
	c := skewedCorpus(t)
	drawn := func(seed uint64) []text.Query {
		source, err := NewSource(t.Context(), c, seed)
		if err != nil {
			t.Fatal(err)
		}
		w, err := source.Prefixes()
		if err != nil {
			t.Fatal(err)
		}
		return w.Queries
	}
	queries := drawn(1)
	if !slices.Equal(queries, drawn(1)) || slices.Equal(queries, drawn(2)) {
		t.Error("the seed does not decide the queries")
	}
	byLength := map[int]int{}
	byInitial := map[byte]int{}
	for _, query := range queries {
		byLength[len(query.Text)]++
		byInitial[query.Text[0]]++
	}
	for _, length := range lengths {
		if byLength[length] != 40 {
			t.Errorf("%d prefixes of length %d", byLength[length], length)
		}
	}
	// By pairs, 98 and 5 of 200 are expected. By occurrences "repeated" would have 192, by words neither any.
	if common, repeated := byInitial['c'], byInitial['r']; common < 70 || common > 126 || repeated > 15 {
		t.Errorf("drew common %d times and repeated %d times", common, repeated)
	}
}

func TestTheTermsOfASearchComeFromOneDocument(t *testing.T) {
	// Each document has a word of its own, and common ones that no document of another class has.
	var rows strings.Builder
	const classes = 3
	for id := range classes * (mostRare + 1) {
		fmt.Fprintf(&rows, "name\trare%d %csmall %[2]clarge\n", id, 'a'+id%classes)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, corpus.Lines+".tsv"), []byte(rows.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	c, err := corpus.Get(t.Context(), corpus.Lines, dir)
	if err != nil {
		t.Fatal(err)
	}
	source, err := NewSource(t.Context(), c, 1)
	if err != nil {
		t.Fatal(err)
	}
	w, err := source.DocumentSearches()
	if err != nil {
		t.Fatal(err)
	}
	if !slices.IsSorted(w.Groups.Of) {
		t.Error("the groups are mixed")
	}
	shapes := []string{`^rare\d+ .(small|large)$`, `^rare\d+ [a-c]\*$`, `^rare\d+ .(sma|lar)\*$`, `^\w+ \w+ \w+$`, `^\w+ \w+ \w\*$`}
	for i, query := range w.Queries {
		if shape := shapes[w.Groups.Of[i]]; !regexp.MustCompile(shape).MatchString(query.Text) || w.Answers[i].IsEmpty() {
			t.Errorf("%s has %d documents, and should have some and match %s", query, w.Answers[i].GetCardinality(), shape)
		}
	}
	if _, err := source.TopSearches(10); err == nil || !strings.Contains(err.Error(), "too few") {
		t.Errorf("no search has many results, but the error is %v", err)
	}
}
