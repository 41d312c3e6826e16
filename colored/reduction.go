package colored

import (
	"context"
	"encoding/binary"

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
const (
	pairCountsSection = "pair-counts"
	pairCountSize     = 8
)

type reductionWriter struct {
	counts   *pager.SectionWriter
	points   *layout.Writer
	previous *colorMap[uint64]
	pairs    uint64
	colors   int64
	progress func(done, total int64)
}

func newReductionWriter(file *pager.Writer, config Config) *reductionWriter {
	return &reductionWriter{
		counts: file.Section(pairCountsSection), points: layout.NewWriter(file, config.ThreeSided),
		previous: newColorMap[uint64](config.ColorLimit), progress: config.Progress,
	}
}

func (w *reductionWriter) placeCount() {
	var count [pairCountSize]byte
	w.counts.Place(binary.LittleEndian.AppendUint64(count[:0], w.pairs))
}

func (w *reductionWriter) add(k keyList) error {
	w.placeCount()
	for _, color := range k.colors {
		w.pairs++
		previous := w.previous.get(color)
		if previous == 0 {
			w.colors++
		}
		w.points.Add(layout.Point{X: w.pairs, Y: previous, ID: uint64(color)})
		w.previous.set(color, w.pairs)
	}
	return nil
}

func (w *reductionWriter) finish(ctx context.Context) error {
	w.placeCount()
	w.previous = nil
	return w.points.Finish(ctx, w.progress)
}

func (w *reductionWriter) close() {}

type reduction struct {
	counts *pager.Section
	points *layout.Index
}

func openReduction(file *pager.File, r *pager.Reader) (p *reduction, err error) {
	p = new(reduction)
	if p.counts, err = file.Section(pairCountsSection); err != nil {
		return nil, err
	}
	p.points, err = layout.Open(file, r)
	return p, err
}

func (p *reduction) bound() pager.Bound { return p.points.Bound().Plus(2) }

func (p *reduction) countOffset(rank int64) int64 {
	payload := int64(p.counts.Payload())
	perBlock := payload / pairCountSize
	return rank/perBlock*payload + rank%perBlock*pairCountSize
}

// read adds the colors of the ranks from first up to end to an empty set.
func (p *reduction) read(r *pager.Reader, w *workspace, set *colorlist.Set, first, end, colorLimit int64) error {
	w.data = wire.Resize(w.data, 2*pairCountSize)
	r.Want(w.data[:pairCountSize], p.counts, p.countOffset(first), pairCountSize, "pair count")
	r.Want(w.data[pairCountSize:], p.counts, p.countOffset(end), pairCountSize, "pair count")
	if err := r.Fetch(); err != nil {
		return err
	}
	before, last := wire.Word(w.data, 0), wire.Word(w.data, pairCountSize)
	set.Expect(colorLimit, int64(min(last-before, 1<<12)))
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
