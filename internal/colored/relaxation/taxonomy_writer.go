package relaxation

import (
	"context"
	"slices"
	"strings"

	"github.com/tinct/tinct/internal/colored/covers"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/taxonomy"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

const scanChunk = 64 << 10

// Taxonomy is a graph, and which keys' colors are each node's own.
type Taxonomy struct {
	*taxonomy.Graph
	// Keys and Prefixes lead from a key, or from the start of keys, to the nodes that have them.
	Keys, Prefixes map[string][]*taxonomy.Node
}

type stretch struct{ start, end int64 }

// Writer gathers each node's colors, and writes the sections when it has all keys.
type Writer struct {
	*Taxonomy
	space      *scratch.Space
	covers     *covers.Writer
	nodes      *pager.SectionWriter
	ids        *keytree.Writer
	colorLimit int64

	lists *scratch.Spool
	// For each node: its own lists, the one list of all under it, and that list's length.
	own, under []stretch
	counts     []int

	union   colorlist.Set
	encoder colorlist.Encoder
	buffer  []byte
}

// NewWriter adds a taxonomy's sections to a file. The caller must Close it.
func NewWriter(file *pager.Writer, t *Taxonomy, colorLimit int64, memory int) *Writer {
	count := len(t.Nodes)
	return &Writer{
		Taxonomy: t, space: file.Space(), colorLimit: colorLimit,
		covers: covers.NewWriter(file, coversSection, colorLimit, memory/2),
		nodes:  file.Section(nodesSection), ids: keytree.NewWriter(file, idsSection, idsWidth),
		lists: file.Space().Spool(memory / 2), own: make([]stretch, count), under: make([]stretch, count), counts: make([]int, count),
	}
}

// Add takes the next key. The keys of a prefix come in a row, which makes their lists one stretch.
func (w *Writer) Add(k keyed.List) error {
	start := w.lists.Len()
	claim := func(nodes []*taxonomy.Node) {
		for _, n := range nodes {
			if w.lists.Len() == start {
				w.lists.AppendRecord(k.Encoded)
			}
			own := &w.own[n.Number]
			if own.end == 0 {
				own.start = start
			}
			own.end = w.lists.Len()
		}
	}
	claim(w.Keys[string(k.Key)])
	for length := 1; length <= len(k.Key) && len(w.Prefixes) > 0; length++ {
		claim(w.Prefixes[string(k.Key[:length])])
	}
	return nil
}

// unite encodes the union of the lists in some stretches into w.buffer, and returns its length.
func (w *Writer) unite(stretches ...stretch) (count int, err error) {
	var size int64
	for _, s := range stretches {
		size += s.end - s.start
	}
	w.union.Expect(w.colorLimit, size)
	for _, s := range stretches {
		for scanner := w.lists.Scan(s.start, s.end, scanChunk); !scanner.Done(); {
			list, err := scanner.Record()
			if err != nil {
				return 0, err
			}
			d := wire.NewDecoder(list)
			w.union.AddList(colorlist.Next(&d))
		}
	}
	w.buffer = w.encoder.AppendSet(w.buffer[:0], &w.union)
	return w.union.Count(), nil
}

// Finish completes the sections.
func (w *Writer) Finish(ctx context.Context) error {
	defer w.lists.Release()
	for _, n := range slices.Backward(w.Nodes) {
		parts := []stretch{w.own[n.Number]}
		for _, child := range n.Children {
			parts = append(parts, w.under[child.Number])
		}
		count, err := w.unite(parts...)
		if err != nil {
			return err
		}
		w.counts[n.Number] = count
		start := w.lists.Len()
		w.lists.AppendRecord(w.buffer)
		w.under[n.Number] = stretch{start, w.lists.Len()}
		if err := w.space.Err(ctx); err != nil {
			return err
		}
	}
	if err := w.addPathsUnder(ctx, w.Root); err != nil {
		return err
	}
	if err := w.covers.Finish(ctx); err != nil {
		return err
	}
	return w.writeNodes()
}

func (w *Writer) addPathsUnder(ctx context.Context, n *taxonomy.Node) error {
	for i, child := range n.Children {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := w.addChild(ctx, child, n.ChildPath(i), child.Home == n); err != nil {
			return err
		}
	}
	return nil
}

// addChild adds a node with its subtree under its home, and under any other parent as a single key.
func (w *Writer) addChild(ctx context.Context, child *taxonomy.Node, path []byte, atHome bool) error {
	if !atHome {
		return w.addPath(path, w.under[child.Number])
	}
	if err := w.addPath(path, w.own[child.Number]); err != nil {
		return err
	}
	return w.addPathsUnder(ctx, child)
}

func (w *Writer) addPath(path []byte, lists stretch) error {
	count, err := w.unite(lists)
	if err != nil || count == 0 {
		return err
	}
	return w.covers.Add(keyed.List{Key: path, Encoded: w.buffer})
}

func (w *Writer) writeNodes() error {
	places := make([]keytree.Value, len(w.Nodes))
	for _, n := range w.Nodes {
		stored := node{name: []byte(n.Name), path: n.Path, colors: int64(w.counts[n.Number])}
		for _, parent := range n.Parents {
			stored.parents = append(stored.parents, placeOf(places[parent.Number]))
		}
		w.buffer = stored.append(w.buffer[:0])
		places[n.Number] = keytree.Value{w.nodes.Place(w.buffer), int64(len(w.buffer))}
	}
	w.ids.Add(nil, keytree.Value{})
	for _, n := range slices.SortedFunc(slices.Values(w.Nodes), func(a, b *taxonomy.Node) int { return strings.Compare(a.ID, b.ID) }) {
		w.ids.Add(appendIDKey(nil, n.ID), places[n.Number])
	}
	return w.ids.Finish()
}

// Close waits for any work in the background.
func (w *Writer) Close() { w.covers.Close() }
