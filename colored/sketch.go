package colored

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/tinct/tinct/colored/internal/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// ThreeSided is the index under the paper's layout, or else nil.
func (ix *Index) ThreeSided() *layout.Index {
	if !ix.IsPaper() {
		return nil
	}
	return ix.points.points
}

// SketchCovers reads the directory, and keeps the root and up to count of the merged nodes.
func (ix *Index) SketchCovers(r *pager.Reader, count int) (covers outline.Covers, err error) {
	// A parent has more keys than its child, so whatever is kept has its ancestors with it.
	keepLargest := func() {
		slices.SortFunc(covers.Nodes, func(a, b outline.CoverNode) int {
			return cmp.Or(cmp.Compare(b.Keys, a.Keys), bytes.Compare(a.Label, b.Label))
		})
		covers.Nodes = covers.Nodes[:min(len(covers.Nodes), count)]
	}
	cursors, open := make([]keytree.Cursor, 1), []outline.CoverNode{{Keys: ix.Keys}}
	err = ix.covers.directory.Seek(r, cursors)
	for more := true; more && err == nil; more, err = cursors[0].Next(r) {
		p := pageAt(&cursors[0])
		label, m := splitPosition(nil, cursors[0].Key())
		if last := len(open) - 1; m == markEnd && last > 0 {
			open[last].Keys = p.rank - open[last].FirstRank
			if covers.Nodes, open = append(covers.Nodes, open[last]), open[:last]; len(covers.Nodes) > 8*count {
				keepLargest()
			}
		}
		if open[len(open)-1].RunBytes += p.size; m == markMerged {
			open = append(open, outline.CoverNode{Label: label, Depth: len(open), FirstRank: p.rank, ListBytes: p.size})
			covers.Merged++
		}
	}
	keepLargest()
	slices.SortFunc(covers.Nodes, func(a, b outline.CoverNode) int { return bytes.Compare(a.Label, b.Label) })
	covers.Nodes = slices.Insert(covers.Nodes, 0, open[0])
	return covers, err
}

// SketchRecency reads up to count of the recency list's first blocks. Without that list it gives none.
func (ix *Index) SketchRecency(r *pager.Reader, count int) (list outline.List, err error) {
	if ix.recency == nil {
		return list, nil
	}
	section := ix.recency.blocks
	list.Blocks = section.Blocks()
	if list.Tiles, err = ix.recency.roster.Lifetimes(r, int(min(int64(count), list.Blocks))); err != nil {
		return list, err
	}
	// The picture ends where a block that it lacks could be born.
	end := uint64(ix.Keys)
	if last := len(list.Tiles) - 1; int64(last+1) < list.Blocks {
		end = list.Tiles[last].Born + 1
	}
	for i := range list.Tiles {
		t, payload := &list.Tiles[i], int64(section.Payload())
		data, err := r.Read(nil, section, int64(i)*payload, payload, "recency block")
		if err != nil {
			return list, err
		}
		eachEntry(data, func(rank int64, _ colorlist.List) bool {
			t.Left = uint64(rank)
			return false
		})
		t.Right, t.Dead = min(t.Right, end), min(t.Dead, end)
	}
	list.Tiles = slices.DeleteFunc(list.Tiles, func(t outline.Tile) bool { return t.Born >= t.Dead || t.Left >= t.Right })
	return list, nil
}
