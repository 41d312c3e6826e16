package prefix

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/text"
	"github.com/tinct/tinct/bench/internal/text/fts5"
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
	c := corpus.Corpus{Name: "skewed", Path: filepath.Join(t.TempDir(), "skewed.tsv")}
	if err := os.WriteFile(c.Path, []byte(lines.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	return c
}

// shifted answers with the right number of documents, but not the right ones.
type shifted struct{ text.Engine }

type shiftedSearcher struct{ text.Searcher }

func (s shifted) Open(ctx context.Context, dir string) (text.Searcher, error) {
	searcher, err := s.Engine.Open(ctx, dir)
	return shiftedSearcher{searcher}, err
}

func (s shiftedSearcher) Answer(ctx context.Context, query text.Query) (*roaring.Bitmap, error) {
	answer, err := s.Searcher.Answer(ctx, query)
	if err != nil {
		return nil, err
	}
	return roaring.AddOffset(answer, 1), nil
}

func TestAWrongSetOfTheRightSizeFailsTheRun(t *testing.T) {
	c := skewedCorpus(t)
	b := Benchmark{Engines: []text.Engine{fts5.Plain()}, IndexDir: t.TempDir(), Repeats: 1, Progress: log.New(io.Discard, "", 0)}
	if _, err := b.Run(t.Context(), c); err != nil {
		t.Fatal(err)
	}
	b.Engines = append(b.Engines, shifted{fts5.Plain()})
	if report, err := b.Run(t.Context(), c); !errors.Is(err, ErrWrongAnswer) || report != "" {
		t.Fatalf("got error %v and report %q", err, report)
	}
}

func TestDrawFollowsPairsAndTheSeed(t *testing.T) {
	c := skewedCorpus(t)
	drawn := func(seed uint64) []text.Query {
		queries, err := draw(t.Context(), c, seed)
		if err != nil {
			t.Fatal(err)
		}
		return queries
	}
	queries := drawn(1)
	if !slices.Equal(queries, drawn(1)) || slices.Equal(queries, drawn(2)) {
		t.Error("the seed does not decide the queries")
	}
	byLength, byInitial := map[int]int{}, map[byte]int{}
	for _, query := range queries {
		byLength[len(query.Prefix)]++
		byInitial[query.Prefix[0]]++
	}
	for _, length := range lengths {
		if byLength[length] != queriesPerLength {
			t.Errorf("%d prefixes of length %d", byLength[length], length)
		}
	}
	// By pairs, 98 and 5 of 200 are expected. By occurrences "repeated" would have 192, by words neither any.
	if common, repeated := byInitial['c'], byInitial['r']; common < 70 || common > 126 || repeated > 15 {
		t.Errorf("drew common %d times and repeated %d times", common, repeated)
	}
}

func TestTypicalIsTheMeanOfMedians(t *testing.T) {
	var w workload
	var m measurement
	var want []float64
	for _, length := range lengths {
		for _, repeats := range [][]int{{9000, 1, 2}, {4, 5, 7, 9000}} {
			w.queries = append(w.queries, text.Query{Prefix: strings.Repeat("a", length)})
			var samples []text.Sample
			for _, micros := range repeats {
				samples = append(samples, text.Sample{Elapsed: time.Duration(micros*length) * time.Microsecond})
			}
			m.samples = append(m.samples, samples)
		}
		want = append(want, float64(length)*(2+6)/2)
	}
	if got := w.typical(m, elapsed); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
