package extsort

import (
	"bytes"
	"context"
	"encoding/binary"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/wire"
)

// Split finds the keys in a piece of input, which it may overwrite. A key is under 64 KiB.
type Split func(input []byte, emit func(key []byte))

// Grouper sorts (key, color) pairs into each key's list of distinct colors.
// Its workers do the splitting too, so that the caller's goroutine only reads the input.
type Grouper struct {
	space  *scratch.Space
	memory int
	crew   crew[groupWorker] // nil once the input has ended
	batch  []byte
	bare   *Sorter // the keys that came without a color
}

type groupWorker struct {
	*inverter
	split Split
	batch []byte // for each input: a uint32 color, then the input with its length
}

const batchSize = 256 << 10

// NewGrouper starts a sort that holds about memory bytes. Each worker calls newSplit once.
func NewGrouper(space *scratch.Space, memory int, newSplit func() Split) *Grouper {
	return &Grouper{space: space, memory: memory, bare: NewSorter(space, memory/8), crew: newCrew(func() *groupWorker {
		return &groupWorker{inverter: newInverter(space, memory/crewSize), split: newSplit()}
	})}
}

// Add gives color to every key in input, which it copies. It returns the error of a failed spill
// soon after that happens.
func (g *Grouper) Add(input []byte, color uint32) error {
	g.batch = wire.AppendBytes(binary.LittleEndian.AppendUint32(g.batch, color), input)
	if len(g.batch) < batchSize {
		return nil
	}
	g.flush()
	return g.space.Err(context.Background())
}

// AddKey adds a key without a color.
func (g *Grouper) AddKey(key []byte) error { return g.bare.Add(key, nil) }

func (g *Grouper) flush() {
	w := <-g.crew
	g.batch, w.batch = w.batch[:0], g.batch
	g.crew.start(w, (*groupWorker).invert)
}

func (w *groupWorker) invert() {
	var color uint32
	emit := func(key []byte) { w.add(key, color) }
	for d := wire.NewDecoder(w.batch); d.Left() > 0; {
		color = binary.LittleEndian.Uint32(d.Take(4))
		w.split(d.Bytes(), emit)
	}
}

// Drain ends the input and visits each key in order, with its colors in rising order. Both are
// good until visit returns. If renumber is not nil, color c becomes renumber[c].
// progress hears of the bytes merged.
func (g *Grouper) Drain(ctx context.Context, renumber []uint32, progress func(done, total int64),
	visit func(key []byte, colors []uint32) error,
) error {
	g.flush()
	for _, w := range g.crew.dismiss() {
		g.crew.start(w, (*groupWorker).spill)
	}
	runs := g.bare.finish()
	var done, total int64
	for _, w := range g.stop() {
		runs = append(runs, w.runs...)
	}
	for _, r := range runs {
		total += r.end - r.start
	}
	var key []byte
	var colors colorlist.Set
	started := false
	finishKey := func() error {
		if !started {
			return nil
		}
		defer colors.Reset()
		return visit(key, colors.Sorted())
	}
	err := relay(ctx, g.space, runs, g.memory/2, renumber, func(p *parcel) error {
		var start [2]int32
		for _, end := range p.ends {
			if next := p.keys[start[0]:end[0]]; !bytes.Equal(next, key) {
				if err := finishKey(); err != nil {
					return err
				}
				key = append(key[:0], next...)
			}
			colors.Add(p.colors[start[1]:end[1]])
			start, started = end, true
		}
		done += p.bytes
		progress(done, total)
		return g.space.Err(ctx)
	})
	if err != nil {
		return err
	}
	progress(total, total)
	return finishKey()
}

// Close waits for the background work of a sort that will not be drained. It is safe after Drain.
func (g *Grouper) Close() {
	g.stop()
	g.bare.Close()
}

func (g *Grouper) stop() []*groupWorker {
	if g.crew == nil {
		return nil
	}
	workers := g.crew.dismiss()
	g.crew, g.batch = nil, nil
	return workers
}
