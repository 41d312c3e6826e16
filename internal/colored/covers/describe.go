package covers

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Describe gives a dump the directory's nodes and the pages in its block.
func (d *Dictionary) Describe(a *pager.Audit) {
	if !a.Concerns(d.runs, d.directory.Section()) {
		return
	}
	runLabels := [][]byte{nil} // of the root, and of the merged nodes that the walk is under
	d.directory.Describe(a, keytree.Describer{
		KeyColumns: []string{"position", "label"}, ValueColumns: []string{"page in block", "page bytes", "keys before"},
		Key: func(position []byte) []outline.Cell {
			label, m := splitPosition(nil, position)
			return []outline.Cell{outline.Text(markNames[m]), outline.Key(label)}
		},
		Value: func(v keytree.Value) []outline.Cell {
			return []outline.Cell{outline.Number(d.runs.BlockAt(v[0])), outline.Number(v[1]), outline.Number(v[2])}
		},
		Visit: func(position []byte, value keytree.Value) {
			label, m := splitPosition(nil, position)
			if m == markEnd && len(runLabels) > 1 {
				runLabels = runLabels[:len(runLabels)-1]
			}
			d.describePage(a, pageOf(value), label, m, runLabels[len(runLabels)-1])
			if m == markMerged {
				runLabels = append(runLabels, label)
			}
		},
	})
}

// Describe gives a dump what the top lists have in its block.
func (t *TopLists) Describe(a *pager.Audit) { t.lists.Describe(a) }

func (d *Dictionary) describePage(a *pager.Audit, p page, label []byte, m mark, runLabel []byte) {
	if !a.Touches(d.runs, p.offset, p.size) {
		return
	}
	var rows [][]outline.Cell
	var set colorlist.Set
	key := bytes.Clone(label)
	for items := wire.NewDecoder(a.Bytes(d.runs, p.offset, p.size)); items.Left() > 0; {
		key = items.Key(key)
		list := colorlist.Next(&items)
		colors, ok := colorset.Decode(&set, list, d.colorLimit)
		if !a.Require(ok && !items.Failed(), d.runs, p.offset, malformedItem) {
			return
		}
		rows = append(rows, colorset.Row(outline.Key(key), list, colors))
	}
	owner := "key"
	if m == markMerged {
		owner = "merged node"
	}
	a.Claim(d.runs, p.offset, p.size, pageRecord, func(r *outline.Record) {
		r.Note("run of", outline.Key(runLabel))
		r.Note("keys before", outline.Number(p.rank))
		r.Columns = colorset.Columns(owner)
		r.Rows = rows
	})
}

// Outline reads the directory of so many keys, and keeps the root and up to count of the merged nodes.
func (d *Dictionary) Outline(r *pager.Reader, keys int64, count int) (outline.Covers, error) {
	var covers outline.Covers
	cursors := make([]keytree.Cursor, 1)
	if err := d.directory.Seek(r, cursors); err != nil {
		return covers, err
	}
	cursor := &cursors[0]
	open := []outline.CoverNode{{Keys: keys}}
	for more := true; more; {
		p := pageOf(cursor.Value())
		label, m := splitPosition(nil, cursor.Key())
		if last := len(open) - 1; m == markEnd && last > 0 {
			open[last].Keys = p.rank - open[last].FirstRank
			covers.Nodes = append(covers.Nodes, open[last])
			open = open[:last]
		}
		if len(covers.Nodes) > 8*count {
			covers.Nodes = withMostKeys(covers.Nodes, count)
		}
		open[len(open)-1].RunBytes += p.size
		if m == markMerged {
			open = append(open, outline.CoverNode{Label: label, Depth: len(open), FirstRank: p.rank, ListBytes: p.size})
			covers.Merged++
		}
		var err error
		more, err = cursor.Next(r)
		if err != nil {
			return outline.Covers{}, err
		}
	}
	covers.Nodes = withMostKeys(covers.Nodes, count)
	slices.SortFunc(covers.Nodes, func(a, b outline.CoverNode) int { return bytes.Compare(a.Label, b.Label) })
	covers.Nodes = slices.Insert(covers.Nodes, 0, open[0])
	return covers, nil
}

// withMostKeys keeps up to count nodes. A parent has more keys than its child, so whatever is kept has
// its ancestors with it.
func withMostKeys(nodes []outline.CoverNode, count int) []outline.CoverNode {
	slices.SortFunc(nodes, func(a, b outline.CoverNode) int {
		return cmp.Or(cmp.Compare(b.Keys, a.Keys), bytes.Compare(a.Label, b.Label))
	})
	return nodes[:min(len(nodes), count)]
}
