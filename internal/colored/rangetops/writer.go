package rangetops

import (
	"context"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Writer takes the colors of each block in turn.
type Writer struct {
	shape
	section *pager.SectionWriter
	blocks  int64

	union   colorlist.Set
	encoder colorlist.Encoder
	largest []uint32
	buffer  []byte
}

// NewWriter adds the section for the top largest of colors below colorLimit.
func NewWriter(file *pager.Writer, top int, colorLimit int64) *Writer {
	return &Writer{shape: newShape(top, colorLimit, file.Payload()), section: file.Section(section)}
}

// Add takes some of the current block's colors, in rising order.
func (w *Writer) Add(colors []uint32) { w.union.Add(colors[max(len(colors)-w.top, 0):]) }

// EndBlock moves on to the next block.
func (w *Writer) EndBlock() {
	w.blocks++
	if w.blocks%w.blocksPerChunk == 0 {
		w.writeSlot(w.blocks/w.blocksPerChunk - 1)
	}
}

// writeSlot stores the largest colors of the union, and empties it.
func (w *Writer) writeSlot(slot int64) {
	w.largest = w.union.AppendLargest(w.largest[:0], w.top)
	w.union.Reset()
	w.buffer = w.encoder.AppendShort(w.buffer[:0], w.largest)
	w.section.Pad(int(w.offsetOf(slot) - w.section.Len()))
	w.section.Append(append(w.buffer, make([]byte, int(w.slotSize)-len(w.buffer))...))
}

// Finish writes the rows above level 0. Blocks that do not fill a last chunk have no slot.
func (w *Writer) Finish(ctx context.Context) error {
	w.union.Reset()
	w.layOut(w.blocks)
	var sources []int64
	for number := 1; number < len(w.rows); number++ {
		for i := range w.rows[number].slots {
			sources = w.appendSources(sources[:0], number, i)
			if err := w.unite(ctx, sources); err != nil {
				return err
			}
			w.writeSlot(w.rows[number].firstSlot + i)
		}
	}
	return nil
}

func (w *Writer) unite(ctx context.Context, slots []int64) error {
	for _, slot := range slots {
		w.buffer = wire.Resize(w.buffer, int(w.slotSize))
		if err := w.section.ReadAt(w.buffer, w.offsetOf(slot)); err != nil {
			return err
		}
		d := wire.NewDecoder(w.buffer)
		w.union.AddList(colorlist.Next(&d))
	}
	return ctx.Err()
}
