package colored

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/tinct/tinct/colored/internal/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/taxonomy"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// A taxonomy is a dictionary of covers whose keys are its nodes' paths, so that the colors under a
// node are those of a prefix. Where a node has further parents, each of them has one key with all the
// colors under that node.
//
// A section of nodes, parents first, says how to climb, and a keytree leads to them from their IDs
// as (offset, size). The tree's first key is empty; each other one is a zero byte and an ID. A node is:
//
//	name, path  each with its length
//	colors      uvarint count of those under it
//	parents     for each, its uvarint offset and size
const (
	taxonomyCoversSection = "taxonomy"
	taxonomyNodesSection  = "taxonomy-nodes"
	taxonomyNamesSection  = "taxonomy-names"
	taxonomyNamesWidth    = 2
)

// Taxonomy is a graph, and which keys' colors are each node's own.
type Taxonomy struct {
	*taxonomy.Graph
	// Keys and Prefixes lead from a key, or from the start of keys, to the nodes that have them.
	Keys, Prefixes map[string][]*taxonomy.Node
}

type stretch struct{ start, end int64 }

type taxonomyWriter struct {
	*Taxonomy
	space      *scratch.Space
	covers     *coverWriter
	nodes      *pager.SectionWriter
	names      *keytree.Writer
	colorLimit int64

	lists *scratch.Spool
	// For each node: its own lists, the one list of all under it, and that list's length.
	own, under []stretch
	counts     []int

	union   colorlist.Set
	encoder colorlist.Encoder
	buffer  []byte
}

func newTaxonomyWriter(file *pager.Writer, config Config, memory int) *taxonomyWriter {
	count := len(config.Taxonomy.Nodes)
	return &taxonomyWriter{
		Taxonomy: config.Taxonomy, space: file.Space(), colorLimit: config.ColorLimit,
		covers: newCoverWriter(file, taxonomyCoversSection, config.ColorLimit, memory/2),
		nodes:  file.Section(taxonomyNodesSection), names: keytree.NewWriter(file, taxonomyNamesSection, taxonomyNamesWidth),
		lists: file.Space().Spool(memory / 2), own: make([]stretch, count), under: make([]stretch, count), counts: make([]int, count),
	}
}

// add relies on the keys of a prefix coming in a row, which makes their lists one stretch.
func (w *taxonomyWriter) add(k keyList) error {
	start := w.lists.Len()
	claim := func(nodes []*taxonomy.Node) {
		for _, n := range nodes {
			if w.lists.Len() == start {
				w.lists.AppendRecord(k.list)
			}
			own := &w.own[n.Number]
			if own.end == 0 {
				own.start = start
			}
			own.end = w.lists.Len()
		}
	}
	claim(w.Keys[string(k.key)])
	for length := 1; length <= len(k.key) && len(w.Prefixes) > 0; length++ {
		claim(w.Prefixes[string(k.key[:length])])
	}
	return nil
}

// unite encodes the union of the lists in some stretches into w.buffer, and returns its length.
func (w *taxonomyWriter) unite(stretches ...stretch) (count int, err error) {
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
	colors := w.union.Sorted()
	w.buffer = w.encoder.Append(w.buffer[:0], colors)
	return len(colors), nil
}

func (w *taxonomyWriter) finish(ctx context.Context) (err error) {
	defer w.lists.Release()
	for _, n := range slices.Backward(w.Nodes) {
		parts := []stretch{w.own[n.Number]}
		for _, child := range n.Children {
			parts = append(parts, w.under[child.Number])
		}
		if w.counts[n.Number], err = w.unite(parts...); err != nil {
			return err
		}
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
	if err := w.covers.finish(ctx); err != nil {
		return err
	}
	return w.writeNodes()
}

func (w *taxonomyWriter) addPathsUnder(ctx context.Context, n *taxonomy.Node) error {
	for i, child := range n.Children {
		lists := w.under[child.Number]
		if child.Home == n {
			lists = w.own[child.Number]
		}
		count, err := w.unite(lists)
		if count > 0 {
			err = w.covers.add(keyList{key: n.ChildPath(i), list: w.buffer})
		}
		if err == nil && child.Home == n {
			err = w.addPathsUnder(ctx, child)
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

func (w *taxonomyWriter) writeNodes() error {
	places := make([]keytree.Value, len(w.Nodes))
	for _, n := range w.Nodes {
		w.buffer = wire.AppendCount(wire.AppendBytes(wire.AppendBytes(w.buffer[:0], []byte(n.Name)), n.Path), w.counts[n.Number])
		for _, parent := range n.Parents {
			w.buffer = wire.AppendCount(wire.AppendCount(w.buffer, places[parent.Number][0]), places[parent.Number][1])
		}
		places[n.Number] = keytree.Value{w.nodes.Place(w.buffer), int64(len(w.buffer))}
	}
	w.names.Add(nil, keytree.Value{})
	for _, n := range slices.SortedFunc(slices.Values(w.Nodes), func(a, b *taxonomy.Node) int { return strings.Compare(a.ID, b.ID) }) {
		w.names.Add(append([]byte{0}, n.ID...), places[n.Number])
	}
	return w.names.Finish()
}

func (w *taxonomyWriter) close() { w.covers.close() }
