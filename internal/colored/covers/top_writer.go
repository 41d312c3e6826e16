package covers

import (
	"context"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/trie"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/extsort"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// The top lists are a dictionary of covers whose lists and unions are cut to their K largest colors.
// A cover is weighed against its cut union, not against the whole one as in the paper, whose rule
// lets k/2 lists with the same best colors cost k²/4.
//
// A trie node whose items fit a block is light: its full cover is cheap enough. So the dictionary's
// keys are only the labels of the other nodes, each with the best colors of its own key and of its
// light children. Without full covers, in the paper's layout, no node is light.
//
// With K = 1 and no light node, car {1}, cart {1, 4} and cat {2} are stored as car {1}, cart {4} and cat {2}.
const topSection = "top-lists"

// TopWriter writes the top lists.
type TopWriter struct {
	covers    *Writer
	top       int
	lightSize int64
	trie      trie.Walk[topNode]
	colors    []uint32        // a stack, like the trie's
	heavy     *extsort.Sorter // nodes close after their children, and must come before them

	best    colorlist.Set
	encoder colorlist.Encoder
	buffer  []byte
}

type topNode struct {
	start int // in colors
	size  int64
}

// NewTopWriter adds the sections for each prefix's top largest colors. withCovers says whether the file
// has the full covers too. The caller must Close it.
func NewTopWriter(file *pager.Writer, top int, withCovers bool, colorLimit int64, memory int) *TopWriter {
	w := &TopWriter{
		covers: NewWriter(file, topSection, colorLimit, memory/2), top: top, heavy: extsort.NewSorter(file.Space(), memory/2),
	}
	w.covers.keep = top
	if withCovers {
		w.lightSize = int64(file.Payload())
	}
	w.trie.Close = w.closeNode
	w.trie.Join = func(parent, child *topNode) { parent.size += child.size }
	return w
}

func largest(colors []uint32, count int) []uint32 { return colors[max(len(colors)-count, 0):] }

// Add takes the next key.
func (w *TopWriter) Add(k keyed.List) error {
	shared, err := w.trie.Advance(k.Key)
	if err != nil {
		return err
	}
	w.buffer = wire.AppendKey(w.buffer[:0], k.Key, shared)
	w.trie.Push(k.Key, topNode{len(w.colors), int64(len(w.buffer) + len(k.Encoded))})
	w.colors = append(w.colors, largest(k.Colors, w.top)...)
	return nil
}

func (w *TopWriter) closeNode(label []byte, _ int, n *topNode) error {
	count := len(w.colors) - n.start
	if count == 0 || n.size <= w.lightSize && count <= 4*w.top {
		return nil
	}
	w.best.Reset()
	w.best.Add(w.colors[n.start:])
	best := largest(w.best.Sorted(), w.top)
	w.colors = w.colors[:n.start]
	if n.size <= w.lightSize {
		w.colors = append(w.colors, best...)
		return nil
	}
	w.buffer = w.encoder.Append(w.buffer[:0], best)
	return w.heavy.Add(label, w.buffer)
}

// Finish completes the sections.
func (w *TopWriter) Finish(ctx context.Context) error {
	if err := w.trie.Finish(); err != nil {
		return err
	}
	err := w.heavy.Drain(ctx, func(label, list []byte) error { return w.covers.Add(keyed.List{Key: label, Encoded: list}) })
	if err != nil {
		return err
	}
	return w.covers.Finish(ctx)
}

// Close waits for any work in the background.
func (w *TopWriter) Close() {
	w.heavy.Close()
	w.covers.Close()
}
