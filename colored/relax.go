package colored

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/tinct/tinct/colored/internal/keytree"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// taxonomyIndex reads what a taxonomyWriter wrote.
type taxonomyIndex struct {
	covers *dictionary
	nodes  *pager.Section
	names  *keytree.Tree
}

func openTaxonomy(file *pager.File, r *pager.Reader) (t *taxonomyIndex, err error) {
	t = new(taxonomyIndex)
	if t.covers, err = openDictionary(file, r, taxonomyCoversSection); err != nil {
		return nil, err
	}
	if t.nodes, err = file.Section(taxonomyNodesSection); err != nil {
		return nil, err
	}
	t.names, err = keytree.Open(file, r, taxonomyNamesSection, taxonomyNamesWidth)
	return t, err
}

type taxonomyNode struct {
	name, path []byte
	colors     int64
	parents    []page
}

func decodeTaxonomyNode(record []byte) (n taxonomyNode, ok bool) {
	d := wire.NewDecoder(record)
	n = taxonomyNode{name: d.Bytes(), path: d.Bytes(), colors: d.Count()}
	for d.Left() > 0 {
		n.parents = append(n.parents, page{offset: d.Count(), size: d.Count()})
	}
	return n, !d.Failed()
}

// climb goes up from a node a level at a time, and also returns the most blocks that this can read.
func (t *taxonomyIndex) climb(r *pager.Reader, start page, atLeast int64) (best taxonomyNode, blocks int64, err error) {
	seen, unread := map[int64]bool{}, t.nodes.Size
	for level, first := []page{start}, true; len(level) > 0 && (first || best.colors < atLeast); first = false {
		records := make([][]byte, len(level))
		for i, p := range level {
			if unread -= p.size; unread < 0 {
				return best, 0, t.nodes.Corrupt(p.offset, "nodes overlap")
			}
			records[i] = r.Want(nil, t.nodes, p.offset, p.size, "taxonomy node")
			blocks += (p.size-1)/int64(t.nodes.Payload()) + 1
		}
		if err := r.Fetch(); err != nil {
			return best, 0, err
		}
		var nodes []taxonomyNode
		var above []page
		for i, record := range records {
			n, ok := decodeTaxonomyNode(record)
			if !ok {
				return best, 0, t.nodes.Corrupt(level[i].offset, "a node is malformed")
			}
			nodes = append(nodes, n)
			for _, parent := range n.parents {
				if !seen[parent.offset] {
					seen[parent.offset], above = true, append(above, parent)
				}
			}
		}
		// The best has enough colors and then as few as can be, or else as many.
		n := slices.MinFunc(nodes, func(a, b taxonomyNode) int {
			return cmp.Or(cmp.Compare(min(b.colors, atLeast), min(a.colors, atLeast)), cmp.Compare(a.colors, b.colors), bytes.Compare(a.name, b.name))
		})
		if level = above; first || n.colors >= best.colors {
			best = n
		}
	}
	return best, blocks, nil
}

// Relax finds the colors under the node with an ID, or under its nearest ancestor that has at least
// so many. If no node has the ID, the answer has a bound and no colors.
func (ix *Index) Relax(r *pager.Reader, id string, atLeast int64) (answer Answer, name string, err error) {
	t, w := ix.taxonomy, newWorkspace()
	defer w.release()
	cursor := &w.ends[0]
	cursor.Target = append(append(cursor.Target[:0], 0), id...)
	if err := t.names.Seek(r, w.ends[:1]); err != nil || !bytes.Equal(cursor.Key(), cursor.Target) {
		return Answer{Bound: t.names.SearchBlocks()}, "", err
	}
	node, blocks, err := t.climb(r, page{offset: cursor.Value()[0], size: cursor.Value()[1]}, atLeast)
	if err != nil {
		return answer, "", err
	}
	answer, err = t.covers.match(r, w, node.path, false, ix.colorLimit)
	answer.Bound += t.names.SearchBlocks() + blocks
	return answer, string(node.name), err
}
