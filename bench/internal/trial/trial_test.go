package trial

import (
	"context"
	"errors"
	"io"
	"log"
	"os"
	"path/filepath"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/text"
	"github.com/tinct/tinct/bench/internal/text/fts5"
	"github.com/tinct/tinct/bench/internal/workload"
)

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
	c := corpus.Corpus{Name: "two", Path: filepath.Join(t.TempDir(), "two.tsv")}
	if err := os.WriteFile(c.Path, []byte("a\tone\nb\ttwo\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	trial := Trial{Corpus: c, IndexDir: t.TempDir(), Progress: log.New(io.Discard, "", 0)}
	for reference, answers := range map[string][]*roaring.Bitmap{"the scan": {roaring.BitmapOf(0)}, "the first engine": nil} {
		w := workload.Workload{
			Queries: []text.Query{{Kind: text.Prefix, Text: "o"}}, Answers: answers,
			Groups: measure.Groups{Names: []string{"all"}, Of: []int{0}},
		}
		if _, err := trial.Run(t.Context(), w, []text.Engine{fts5.Plain()}); err != nil {
			t.Fatal(err)
		}
		report, err := trial.Run(t.Context(), w, []text.Engine{fts5.Plain(), shifted{fts5.Plain()}})
		if !errors.Is(err, measure.ErrWrongAnswer) || report != "" {
			t.Errorf("against %s: got error %v and report %q", reference, err, report)
		}
	}
}
