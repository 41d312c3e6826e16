package paper

import (
	"context"
	"encoding/binary"

	"github.com/tinct/tinct/internal/colored/colormap"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// Theorem 2's reduction numbers the pairs from 1 in key order, and puts the point (i, the number of
// the last pair before i with its color, or 0) in a three-sided index, with the color as its id.
// The pairs a to b then have exactly one point of each color in [a, b] × [0, a-1].
//
// A section of its own has a uint64 for each key, and one more: the number of pairs before it.
// None straddles two blocks.
//
// The keys car {1}, cart {1, 4} and cat {2} have the counts 0, 1, 3 and 4. Their points are (1, 0) and
// (2, 1) with id 1, (3, 0) with id 4, and (4, 0) with id 2.
const (
	pairCountsSection = "pair-counts"
	pairCountSize     = 8
)

type reductionWriter struct {
	counts   *pager.SectionWriter
	points   *layout.Writer
	previous *colormap.Map[uint64]
	pairs    uint64
	colors   int64
	progress func(done, total int64)
}

func newReductionWriter(file *pager.Writer, config Config) *reductionWriter {
	return &reductionWriter{
		counts: file.Section(pairCountsSection), points: layout.NewWriter(file, config.ThreeSided),
		previous: colormap.New[uint64](config.ColorLimit), progress: config.Progress,
	}
}

func (w *reductionWriter) placeCount() {
	var count [pairCountSize]byte
	w.counts.Place(binary.LittleEndian.AppendUint64(count[:0], w.pairs))
}

func (w *reductionWriter) add(k keyed.List) error {
	w.placeCount()
	for _, color := range k.Colors {
		w.pairs++
		previous := w.previous.Get(color)
		if previous == 0 {
			w.colors++
		}
		w.points.Add(layout.Point{X: w.pairs, Y: previous, ID: uint64(color)})
		w.previous.Set(color, w.pairs)
	}
	return nil
}

func (w *reductionWriter) finish(ctx context.Context) error {
	w.placeCount()
	w.previous = nil
	return w.points.Finish(ctx, w.progress)
}

type reduction struct {
	counts     *pager.Section
	points     *layout.Index
	colorLimit int64
}

func openReduction(file *pager.File, r *pager.Reader, colorLimit int64) (*reduction, error) {
	counts, err := file.Section(pairCountsSection)
	if err != nil {
		return nil, err
	}
	points, err := layout.Open(file, r)
	if err != nil {
		return nil, err
	}
	return &reduction{counts: counts, points: points, colorLimit: colorLimit}, nil
}

func (p *reduction) bound() pager.Bound { return p.points.Bound().Plus(2) }

func (p *reduction) countOffset(rank int64) int64 {
	payload := int64(p.counts.Payload())
	perBlock := payload / pairCountSize
	return rank/perBlock*payload + rank%perBlock*pairCountSize
}

// read adds the colors of the ranks from first up to end to an empty set.
func (p *reduction) read(r *pager.Reader, w *workspace, set *colorlist.Set, first, end int64) error {
	w.data = wire.Resize(w.data, 2*pairCountSize)
	r.Want(w.data[:pairCountSize], p.counts, p.countOffset(first), pairCountSize, "pair count")
	r.Want(w.data[pairCountSize:], p.counts, p.countOffset(end), pairCountSize, "pair count")
	if err := r.Fetch(); err != nil {
		return err
	}
	before, last := wire.Word(w.data, 0), wire.Word(w.data, pairCountSize)
	set.Expect(p.colorLimit, int64(min(last-before, 1<<12)))
	sound := true
	_, err := p.points.Report(r, layout.Query{X1: before + 1, X2: last, Y: before}, func(point layout.Point) bool {
		sound = set.AddOne(point.ID)
		return sound
	})
	if !sound {
		return p.counts.Corrupt(p.countOffset(first), "a point of these keys has an id that is no color")
	}
	return err
}
