package prefix

import (
	"context"
	"errors"
	"fmt"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/text"
)

// ErrWrongAnswer means that an engine's documents are not those that a scan of the corpus finds.
var ErrWrongAnswer = errors.New("wrong answer")

// trieNode lets one scan of the corpus answer all queries.
type trieNode struct {
	next [256]*trieNode
	// matches is nil unless a query ends here.
	matches *roaring.Bitmap
	// unseen is the lowest id that may still be missing from matches.
	unseen uint32
}

// scan answers the queries without an index. Engines that agree with it agree with each other, and
// one that does not is known to be the wrong one.
func scan(ctx context.Context, c corpus.Corpus, queries []text.Query) ([]*roaring.Bitmap, error) {
	root := new(trieNode)
	answers := make([]*roaring.Bitmap, len(queries))
	for i, query := range queries {
		node := root
		for _, char := range []byte(query.Prefix) {
			if node.next[char] == nil {
				node.next[char] = new(trieNode)
			}
			node = node.next[char]
		}
		if node.matches == nil {
			node.matches = roaring.New()
		}
		answers[i] = node.matches
	}
	err := c.EachWord(ctx, func(id uint32, word []byte) {
		node := root
		for _, char := range word {
			if node = node.next[char]; node == nil {
				return
			}
			if node.matches != nil && id >= node.unseen {
				node.matches.Add(id)
				node.unseen = id + 1
			}
		}
	})
	return answers, err
}

func (w workload) check(ctx context.Context, searcher text.Searcher) error {
	for i, query := range w.queries {
		got, err := searcher.Answer(ctx, query)
		if err != nil {
			return err
		}
		if want := w.answers[i]; !got.Equals(want) {
			return fmt.Errorf("%w to %s*: %d documents are missing and %d do not match; the first at fault is %d",
				ErrWrongAnswer, query.Prefix, roaring.AndNot(want, got).GetCardinality(),
				roaring.AndNot(got, want).GetCardinality(), roaring.Xor(got, want).Minimum())
		}
	}
	return nil
}
