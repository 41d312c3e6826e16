package paper

import (
	"cmp"
	"math"

	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// This layout stores no lists. But a key's pairs have consecutive numbers, so one three-sided query without a
// limit on y gives the lists of many keys.
const keysAtOnce, pairsAtOnce = 16 << 10, 128 << 10

// EachList gives yield the keys that start with prefix, in order and each with its colors in rising order, until it
// returns false. Both are good until yield returns.
func (ix *Index) EachList(r *pager.Reader, prefix []byte, yield func(key []byte, colors []uint32) bool) error {
	ranks, err := ix.PrefixRanks(r, prefix)
	if err != nil {
		return err
	}
	lists := listReader{reduction: ix.reduction, reader: r, rank: ranks.First, end: ranks.End}
	err = ix.keys.EachKey(r, prefix, func(key []byte) bool {
		colors, err := lists.next()
		r.Fail(err)
		return err == nil && yield(key, colors)
	})
	return cmp.Or(err, r.Err())
}

// listReader gives the lists of the ranks up to end.
type listReader struct {
	*reduction
	reader    *pager.Reader
	rank, end int64

	before []uint64 // the number of pairs before this rank, and before some that follow
	colors []uint32 // of some pairs, from this rank's first on
}

func (l *listReader) next() ([]uint32, error) {
	if len(l.before) < 2 {
		if err := l.readCounts(); err != nil {
			return nil, err
		}
	}
	if len(l.colors) == 0 {
		if err := l.readColors(); err != nil {
			return nil, err
		}
	}
	size := l.before[1] - l.before[0]
	list := l.colors[:size:size]
	l.colors = l.colors[size:]
	l.before = l.before[1:]
	l.rank++
	return list, nil
}

func (l *listReader) malformed() error {
	return l.counts.Corrupt(l.countOffset(l.rank), "the counts of pairs do not agree with the keys and the points")
}

func (l *listReader) readCounts() error {
	last := min(l.rank+keysAtOnce, l.end)
	if last <= l.rank {
		return l.malformed()
	}
	start := l.countOffset(l.rank)
	data, err := l.reader.Read(nil, l.counts, start, l.countOffset(last)+pairCountSize-start, "pair counts")
	if err != nil {
		return err
	}
	l.before = nil
	for rank := l.rank; rank <= last; rank++ {
		count := wire.Word(data, uint(l.countOffset(rank)-start))
		if count > uint64(l.points.Count()) || rank > l.rank && count < l.before[len(l.before)-1] {
			return l.malformed()
		}
		l.before = append(l.before, count)
	}
	return nil
}

// readColors reads those of as many whole keys as it may, and of one at least.
func (l *listReader) readColors() error {
	keys := 1
	for keys+1 < len(l.before) && l.before[keys+1]-l.before[0] <= pairsAtOnce {
		keys++
	}
	first, last := l.before[0]+1, l.before[keys]
	l.colors = make([]uint32, last+1-first)
	sound := true
	found, err := l.points.Report(l.reader, layout.Query{X1: first, X2: last, Y: math.MaxUint64}, func(point layout.Point) bool {
		sound = point.ID < uint64(l.colorLimit) && first <= point.X && point.X <= last
		if sound {
			l.colors[point.X-first] = uint32(point.ID)
		}
		return sound
	})
	if err == nil && (!sound || found != int64(len(l.colors)) || !l.rises(keys)) {
		return l.malformed()
	}
	return err
}

// rises reports whether the colors of each of the next keys are in rising order.
func (l *listReader) rises(keys int) bool {
	for key := range keys {
		list := l.colors[l.before[key]-l.before[0] : l.before[key+1]-l.before[0]]
		for i := 1; i < len(list); i++ {
			if list[i] <= list[i-1] {
				return false
			}
		}
	}
	return true
}
