package engine

import (
	"context"

	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/words"
	"github.com/tinct/tinct/pager"
)

// Completion sums up the keys that start with a prefix.
type Completion struct {
	// The keys have the ranks from FirstRank up to but not including EndRank. If there are none,
	// both are the number of keys before the prefix.
	FirstRank, EndRank int64
	// CommonPrefix is the longest that they all start with, or empty if there are none. It is a
	// string of bytes, and may end within a character. In a Korean word its last syllable may be half typed.
	CommonPrefix []byte
}

// Complete sums up the keys that start with prefix in a few reads, however many they are. In an
// index of text the prefix is normalized like a word, and of several words the last is completed.
//
// The keys of a collection have no ranks, unless it has just been compacted. There it reads all the keys that start
// with prefix and counts them from 0, and the Stats have no bound.
func (ix *Index) Complete(ctx context.Context, prefix []byte) (Completion, Stats, error) {
	var completion Completion
	_, stats, err := ix.colors(ctx, func(r *pager.Reader) (colored.Answer, error) {
		ranks, common, bound, err := ix.view.Complete(r, ix.meta.unfinished(prefix))
		if err == nil {
			completion = Completion{ranks.First, ranks.End, ix.meta.readablePrefix(common, ranks.End-ranks.First)}
		}
		return colored.Answer{Bound: bound}, err
	})
	return completion, stats, err
}

// Keys finds the keys that Complete sums up, in byte order; Korean words are in the order of their
// keystrokes. Each is good until the next one and must not be changed. The Stats have no bound.
func (ix *Index) Keys(ctx context.Context, prefix []byte) *Scan[[]byte] {
	return newScan(ctx, ix, func(r *pager.Reader, yield func([]byte) bool) (int64, error) {
		if ix.own.Colored == nil {
			return 0, errHoldsPoints
		}
		var readable []byte
		return 0, ix.view.EachKey(r, ix.meta.unfinished(prefix), func(key []byte) bool {
			if ix.meta.kind != kindText {
				return yield(key)
			}
			readable = ix.meta.words.AppendReadable(readable[:0], key)
			return yield(readable)
		})
	})
}

// unfinished is the start of the keys that complete a prefix.
func (m meta) unfinished(prefix []byte) []byte {
	if m.kind != kindText {
		return prefix
	}
	return m.words.Unfinished(prefix)
}

// readablePrefix writes the common prefix of so many keys as a person would.
func (m meta) readablePrefix(common []byte, keys int64) []byte {
	if m.words.Version < 2 || len(common) == 0 {
		return common
	}
	readable := m.words.AppendReadable(nil, common)
	if keys == 1 {
		return readable
	}
	return words.TrimHalfSyllable(readable)
}
