package engine

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/reuse"
	"github.com/tinct/tinct/internal/wordquery"
	"github.com/tinct/tinct/pager"
)

// Query is a question for [Index.Batch], [Index.Count], [Index.Fill] or [Index.TopOf]. It does not copy
// the slices that it was made of, so they must not change while it is in use. The zero value is refused.
type Query struct {
	kind      queryKind
	key, high []byte
	text      string
	ranks     colored.Interval
}

func (q Query) isRange() bool { return q.kind == queryRange || q.kind == queryRanks }

type queryKind byte

const (
	queryPrefix queryKind = iota + 1
	queryLookup
	queryRange
	queryRanks
	querySearch
	queryTyped
)

// PrefixQuery asks what [Index.Prefix] does.
func PrefixQuery(prefix []byte) Query { return Query{kind: queryPrefix, key: prefix} }

// LookupQuery asks what [Index.Lookup] does.
func LookupQuery(key []byte) Query { return Query{kind: queryLookup, key: key} }

// RangeQuery asks what [Index.Range] does.
func RangeQuery(low, high []byte) Query { return Query{kind: queryRange, key: low, high: high} }

// RankRangeQuery asks what [Index.RankRange] does.
func RankRangeQuery(first, end int64) Query {
	return Query{kind: queryRanks, ranks: colored.Interval{First: first, End: end}}
}

// SearchQuery asks what [Index.Search] does.
func SearchQuery(query string) Query { return Query{kind: querySearch, text: query} }

// TypedQuery asks what [Index.SearchTyped] does. It has nothing to do with a [KeyType].
func TypedQuery(text string) Query { return Query{kind: queryTyped, text: text} }

// Prefix returns the distinct colors of all keys that start with prefix, however many keys that
// is. The caller owns the bitmap.
//
// In an index of text the prefix is read like a document. If it has several words, as max_s does, all
// must match, though they may be apart, and only the last is a prefix. Separators alone match nothing.
func (ix *Index) Prefix(ctx context.Context, prefix []byte) (*roaring.Bitmap, Stats, error) {
	return ix.ask(ctx, PrefixQuery(prefix))
}

// Lookup returns the colors of one key. In an index of text the key is read like a document, and
// all its words must match.
func (ix *Index) Lookup(ctx context.Context, key []byte) (*roaring.Bitmap, Stats, error) {
	return ix.ask(ctx, LookupQuery(key))
}

// Count returns the number of colors that answer a query. It reads what the query does, but makes no
// bitmap of the answer. Like [Index.Fill], once warm it allocates nothing.
func (ix *Index) Count(ctx context.Context, q Query) (int64, Stats, error) {
	w := workspaces.Get()
	defer w.release()
	w.counter.CountOnly = true
	stats, err := ix.measureColors(ctx, func(r *pager.Reader) (int64, error) { return ix.fill(r, w, q, &w.counter) })
	if err != nil {
		return 0, stats, err
	}
	return w.counter.Count(), stats, nil
}

// Fill replaces the colors of dst with the answer to a query, or with none if that fails. Once dst has
// held an answer as large and the blocks are cached, it allocates nothing, unless a word of the query is
// not ASCII.
func (ix *Index) Fill(ctx context.Context, q Query, dst *ColorSet) (Stats, error) {
	if dst == nil {
		return Stats{}, fault.Invalid("the set to fill is nil")
	}
	w := workspaces.Get()
	defer w.release()
	stats, err := ix.measureColors(ctx, func(r *pager.Reader) (int64, error) { return ix.fill(r, w, q, &dst.colors) })
	if err != nil {
		dst.colors.Reset()
	}
	return stats, err
}

// workspace holds one query's buffers, so that the next query can use them again.
type workspace struct {
	query           boolean.Query
	words           wordquery.Reader
	colors, counter colorlist.Bitmap
}

var workspaces reuse.Pool[workspace]

func (w *workspace) release() { workspaces.Put(w, w.colors.Bytes()) }

func (ix *Index) fill(r *pager.Reader, w *workspace, q Query, dst *colorlist.Bitmap) (bound int64, err error) {
	if q.isRange() {
		keys, err := ix.rangeOf(q)
		if err != nil {
			return 0, err
		}
		return ix.view.FillRange(r, keys, dst)
	}
	if err := ix.parse(w, q); err != nil {
		return 0, err
	}
	return ix.view.Search(r, &w.query, dst)
}

// answer gives a query's colors as a bitmap of the caller's own.
func (ix *Index) answer(r *pager.Reader, q Query) (colored.Answer, error) {
	w := workspaces.Get()
	defer w.release()
	bound, err := ix.fill(r, w, q, &w.colors)
	if err != nil {
		return colored.Answer{}, err
	}
	return colored.Answer{Colors: w.colors.Roaring(), Bound: bound}, nil
}

func (ix *Index) ask(ctx context.Context, q Query) (*roaring.Bitmap, Stats, error) {
	return ix.colors(ctx, func(r *pager.Reader) (colored.Answer, error) { return ix.answer(r, q) })
}

// colors is measureColors for a query that gives a bitmap.
func (ix *Index) colors(ctx context.Context, query func(*pager.Reader) (colored.Answer, error)) (*roaring.Bitmap, Stats, error) {
	var answer colored.Answer
	stats, err := ix.measureColors(ctx, func(r *pager.Reader) (bound int64, err error) {
		answer, err = query(r)
		return answer.Bound, err
	})
	if err != nil {
		return nil, stats, err
	}
	return answer.Colors, stats, nil
}

// measureColors runs a query that needs an index of text or pairs.
func (ix *Index) measureColors(ctx context.Context, query func(*pager.Reader) (bound int64, err error)) (Stats, error) {
	return ix.measure(ctx, func(r *pager.Reader) (int64, error) {
		if ix.own.Colored == nil {
			return 0, errHoldsPoints
		}
		return query(r)
	})
}
