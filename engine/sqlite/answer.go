package sqlite

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/engine"
)

// A descending scan cannot know how far a join will go. It asks for the top 16, 256 and 4,096, and then for all.
const (
	firstStep  = 16
	stepGrowth = 16
	lastStep   = 4096
)

// answer is as much of a query's colors as has been read. A cursor keeps it while its arguments stay the same.
type answer struct {
	index     *engine.Index
	query     engine.Query
	storedTop int // the k up to which the index has top lists
	isRange   bool

	top        []uint32 // the largest first
	topIsWhole bool
	whole      *roaring.Bitmap // nil until it is read
}

func (a *answer) readWhole(ctx context.Context) error {
	if a.whole != nil {
		return nil
	}
	var colors engine.ColorSet
	if _, err := a.index.Fill(ctx, a.query, &colors); err != nil {
		return err
	}
	a.whole = colors.Bitmap()
	return nil
}

// nextStep is the k to ask for when top has run out and the statement has no limit that helps.
func (a *answer) nextStep() int {
	step := firstStep
	for step <= len(a.top) {
		step *= stepGrowth
	}
	if len(a.top) < a.storedTop {
		return min(step, a.storedTop)
	}
	return step
}

// readTop reads the k largest colors, or the whole answer if that is no dearer.
func (a *answer) readTop(ctx context.Context, k int) error {
	if k > a.storedTop && (a.isRange || k > lastStep) {
		return a.readWhole(ctx)
	}
	top, _, err := a.index.TopOf(ctx, a.query, k)
	if err != nil {
		return err
	}
	a.top = top
	a.topIsWhole = len(top) < k
	return nil
}

// walk goes through an answer in one direction.
type walk struct {
	answer     *answer
	descending bool
	limit      int // the rows that the statement wants, or 0 if that is not known
	given      int
	rest       roaring.IntIterable // nil until the walk is in the whole answer
}

// appendNext appends up to n more colors to dst, and none only at the end.
func (w *walk) appendNext(ctx context.Context, dst []uint32, n int) ([]uint32, error) {
	if err := w.prepare(ctx); err != nil {
		return dst, err
	}
	if w.rest == nil {
		next := w.answer.top[w.given:min(w.given+n, len(w.answer.top))]
		w.given += len(next)
		return append(dst, next...), nil
	}
	for ; n > 0 && w.rest.HasNext(); n-- {
		dst = append(dst, w.rest.Next())
	}
	return dst, nil
}

// prepare reads on if the walk has come to the end of what is read.
func (w *walk) prepare(ctx context.Context) error {
	a := w.answer
	if w.rest != nil {
		return nil
	}
	if !w.descending {
		if err := a.readWhole(ctx); err != nil {
			return err
		}
		w.rest = a.whole.Iterator()
		return nil
	}
	if a.whole == nil && w.given == len(a.top) && !a.topIsWhole {
		k := w.limit
		if k <= w.given {
			k = a.nextStep()
		}
		if err := a.readTop(ctx, k); err != nil {
			return err
		}
	}
	if a.whole != nil {
		w.rest = a.whole.ReverseIterator()
		for i := 0; i < w.given && w.rest.HasNext(); i++ {
			w.rest.Next()
		}
	}
	return nil
}
