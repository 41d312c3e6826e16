package colored

import (
	"context"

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
const topSection = "top-lists"

type topWriter struct {
	covers    *coverWriter
	top       int
	lightSize int64
	trie      trieWalk[topNode]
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

func newTopWriter(file *pager.Writer, config Config, memory int) *topWriter {
	w := &topWriter{
		covers: newCoverWriter(file, topSection, config.ColorLimit, memory/2), top: config.Top,
		lightSize: int64(file.Payload()), heavy: extsort.NewSorter(file.Space(), memory/2),
	}
	if w.covers.keep = config.Top; config.Paper {
		w.lightSize = 0
	}
	w.trie.close = w.closeNode
	w.trie.join = func(parent, child *topNode) { parent.size += child.size }
	return w
}

func largest(colors []uint32, count int) []uint32 { return colors[max(len(colors)-count, 0):] }

func (w *topWriter) add(k keyList) error {
	shared, err := w.trie.advance(k.key)
	w.buffer = wire.AppendKey(w.buffer[:0], k.key, shared)
	w.trie.push(k.key, topNode{len(w.colors), int64(len(w.buffer) + len(k.list))})
	w.colors = append(w.colors, largest(k.colors, w.top)...)
	return err
}

func (w *topWriter) closeNode(label []byte, _ int, n *topNode) error {
	count := len(w.colors) - n.start
	if count == 0 || n.size <= w.lightSize && count <= 4*w.top {
		return nil
	}
	w.best.Reset()
	w.best.Add(w.colors[n.start:])
	best := largest(w.best.Sorted(), w.top)
	if w.colors = w.colors[:n.start]; n.size <= w.lightSize {
		w.colors = append(w.colors, best...)
		return nil
	}
	w.buffer = w.encoder.Append(w.buffer[:0], best)
	return w.heavy.Add(label, w.buffer)
}

func (w *topWriter) finish(ctx context.Context) error {
	if err := w.trie.finish(); err != nil {
		return err
	}
	err := w.heavy.Drain(ctx, func(label, list []byte) error { return w.covers.add(keyList{key: label, list: list}) })
	if err != nil {
		return err
	}
	return w.covers.finish(ctx)
}

func (w *topWriter) close() {
	w.heavy.Close()
	w.covers.close()
}

// Top finds at least the k largest colors of the keys that start with prefix, or all if they are fewer.
func (ix *Index) Top(r *pager.Reader, prefix []byte, k int) (Answer, error) {
	if ix.tops == nil || k > ix.StoredTop {
		return ix.Match(r, prefix, false)
	}
	w := newWorkspace()
	defer w.release()
	from, span, err := ix.tops, page{}, error(nil)
	if ix.prefixes == nil {
		if span, err = ix.covers.locate(r, w, prefix, false); err != nil {
			return Answer{}, err
		}
		if ix.covers.blocksOf(span) <= lightCoverBlocks {
			from = ix.covers
		}
	}
	if from == ix.tops {
		if span, err = from.locate(r, w, prefix, false); err != nil {
			return Answer{}, err
		}
	}
	colors, err := from.readCover(r, w, span, prefix, false, ix.colorLimit)
	return Answer{colors, ix.topBlocks()}, err
}

func (ix *Index) topBlocks() int64 {
	return 2*ix.covers.directory.SearchBlocks() + ix.tops.coverBlocks(int64(ix.StoredTop))
}
