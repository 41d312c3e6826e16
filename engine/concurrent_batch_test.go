package engine

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
)

// wideBatch has enough queries for all of a batch's goroutines.
func wideBatch() (queries []Query) {
	for i := range batchLanes * batchWidth {
		key := []byte{"abcde"[i%5], "abcde"[i/5%5]}
		queries = append(queries, []Query{PrefixQuery(key[:1]), LookupQuery(key), SearchQuery(string(key) + "* OR e")}[i%3])
	}
	return queries
}

func TestConcurrentWideBatchIsWholeOrFails(t *testing.T) {
	queries := wideBatch()
	forEachDevice(t, func(t *testing.T, s specimen, open func() *Index) {
		if s.name != "range" {
			return
		}
		ix := open()
		var want []*roaring.Bitmap
		for i := range queries {
			alone, _, err := ix.Batch(t.Context(), queries[i:i+1])
			check(err)
			want = append(want, alone...)
		}
		stopped := map[error]bool{}
		expectWhole := func(ctx context.Context, ix *Index, allowed error) {
			got, _, err := ix.Batch(ctx, queries)
			if allowed != nil && errors.Is(err, allowed) && got == nil {
				stopped[allowed] = true
			} else if err != nil || !slices.EqualFunc(got, want, func(a, b *roaring.Bitmap) bool { return a.Equals(b) }) {
				t.Fatalf("%d answers that are not all right: %v", len(got), err)
			}
		}
		for n := int64(1); n < 2000; n *= 3 {
			ctx, cancel := context.WithCancel(t.Context())
			ctx, wait := interrupt(ctx, n, cancel)
			expectWhole(ctx, ix, context.Canceled)
			wait()
			cancel()

			closing := open()
			ctx, wait = interrupt(t.Context(), n, func() { check(closing.Close()) })
			expectWhole(ctx, closing, ErrClosed)
			wait()

			reads := &countdown{how: readFailures[0]}
			reads.Store(-1)
			failing := must(OpenReader(hookedReader{s.image, reads.hook}, tinyCache))
			reads.Store(n)
			expectWhole(t.Context(), failing, ErrIO)
			check(failing.Close())
		}
		expectWhole(t.Context(), ix, nil)
		if len(stopped) < 3 {
			t.Errorf("batches were stopped only by %v", stopped)
		}
	})
}
