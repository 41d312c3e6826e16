package engine

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/words"
)

// Search returns the colors that match a query such as
//
//	datab* (index OR "NOT") NOT lucene
//
// A term is a key, or a prefix if * follows it. Quotes make a term of an operator, or in an index
// of pairs of any bytes. From the tightest, the operators are: terms side by side, which must all
// match; NOT; AND; OR. That is the precedence of SQLite's FTS5, but there are no phrases.
// In an index of text, a term such as max_size asks for each of its words, which may be apart.
//
// It reads the cheapest term first, and of the others only what the colors so far call for. The bound
// is that of this plan. A malformed query is an [ErrInvalid] that names the column, and so is one of
// more than 131,072 terms.
func (ix *Index) Search(ctx context.Context, query string) (*roaring.Bitmap, Stats, error) {
	return ix.ask(ctx, SearchQuery(query))
}

// SearchTyped returns the colors that match what a user has typed into a search box so far. The text has
// no syntax, so it cannot be malformed. All its words must match, the last as a prefix unless a space
// follows it. Without a word it finds nothing, and past 131,072 different words it ignores the rest. In an
// index of pairs, the words are what stands between spaces.
func (ix *Index) SearchTyped(ctx context.Context, text string) (*roaring.Bitmap, Stats, error) {
	return ix.ask(ctx, TypedQuery(text))
}

// parse makes w.query the keys and operators that a query stands for.
func (ix *Index) parse(w *workspace, q Query) error {
	if ix.meta.kind == kindText {
		return w.parseWords(ix.meta.words, q)
	}
	switch q.kind {
	case queryPrefix, queryLookup:
		w.query.SetTerm(q.key, q.kind == queryPrefix)
		return nil
	case querySearch:
		return w.query.Parse(q.text)
	case queryTyped:
		w.words.TypedKeys(&w.query, q.text)
		return nil
	}
	return errZeroQuery
}

func (w *workspace) parseWords(rules words.Rules, q Query) error {
	w.words.Start(rules)
	switch q.kind {
	case queryPrefix, queryLookup:
		return w.words.Key(&w.query, q.key, q.kind == queryPrefix)
	case querySearch:
		return w.words.Search(&w.query, q.text)
	case queryTyped:
		w.words.Typed(&w.query, q.text)
		return nil
	}
	return errZeroQuery
}

var errZeroQuery = fault.Invalid("it is the zero Query")

// fold gives text the form that keys have, without splitting it into words.
func (m meta) fold(text []byte) []byte {
	if m.kind != kindText {
		return text
	}
	return m.words.Fold(text)
}
