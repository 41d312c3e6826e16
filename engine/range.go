package engine

import (
	"cmp"
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/colored"
)

// Range returns the distinct colors of all keys from low to high, both included. Low above high is
// an empty answer. In an index of text both are normalized like words. It needs
// [BuildOptions].Range or PaperLayout.
func (ix *Index) Range(ctx context.Context, low, high []byte) (*roaring.Bitmap, Stats, error) {
	return ix.ask(ctx, RangeQuery(low, high))
}

// RankRange is Range for the keys whose ranks in byte order, counted from 0, are from first up to but
// not including end. Ranks that no key has are passed over. [Index.Complete] gives ranks.
func (ix *Index) RankRange(ctx context.Context, first, end int64) (*roaring.Bitmap, Stats, error) {
	return ix.ask(ctx, RankRangeQuery(first, end))
}

func (ix *Index) rangeOf(q Query) (keys colored.Range, err error) {
	if !ix.own.Colored.HasRanges() {
		return keys, &NotBuiltError{Option: "Range", Reason: "it cannot answer ranges"}
	}
	if q.kind == queryRanks && !ix.view.IsOneFile() {
		return keys, &NotBuiltError{Reason: "the keys of a collection have ranks only when it has just been compacted"}
	}
	if q.kind == queryRanks {
		return colored.Range{ByRank: true, Ranks: q.ranks}, nil
	}
	err = cmp.Or(ix.meta.keyType.checkKey(q.key), ix.meta.keyType.checkKey(q.high))
	return colored.Range{Low: ix.meta.fold(q.key), High: ix.meta.fold(q.high)}, err
}
