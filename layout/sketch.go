package layout

import (
	"slices"

	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// sketchedNode is any node with its own points.
type sketchedNode struct {
	children []ref
	columns  [][]Point
	list     *persist.Survey // nil for a top node
}

func (ix *Index) readNode(r *pager.Reader, node ref, depth int) (n sketchedNode, err error) {
	section := ix.sectionAt(min(depth, ix.height))
	record, err := r.Read(nil, section, node.Offset, node.Size, "node")
	if err != nil {
		return n, err
	}
	if section == ix.top {
		children, points, ok := ix.decodeTop(record)
		if !ok {
			return n, section.Corrupt(node.Offset, "a top node is malformed")
		}
		return sketchedNode{children: children[:], columns: [][]Point{points}}, nil
	}
	d := wire.NewDecoder(record)
	base := nextBaseNode(&d)
	for child := range base.children() {
		n.children = append(n.children, refAt(base.refs, child))
	}
	var broken string
	if n.list, broken = ix.lists.Survey(r, &d); n.list == nil {
		return n, section.Corrupt(node.Offset, "%s", broken)
	}
	n.columns, err = n.list.Columns(r)
	return n, err
}

// SketchTree reads the upper levels, as far as they have at most widest nodes each, and keeps about
// perLevel points of each level.
func (ix *Index) SketchTree(r *pager.Reader, widest, perLevel int) (outline.Tree, error) {
	type child struct {
		ref
		parent int
	}
	tree := outline.Tree{Levels: ix.height + ix.leafHeight}
	for depth, level := 0, []child{{ix.root, 0}}; depth < tree.Levels; depth++ {
		if level = slices.DeleteFunc(level, func(c child) bool { return c.Size == 0 }); len(level) > widest {
			break
		}
		var below []child
		for _, c := range level {
			n, err := ix.readNode(r, c.ref, depth)
			if err != nil {
				return tree, err
			}
			points := slices.Concat(n.columns...)
			node, strips := outline.TreeNode{Parent: c.parent, Depth: depth, IsList: n.list != nil}, n.columns
			if len(n.children) == 0 {
				strips = [][]Point{points}
			}
			for _, strip := range strips {
				box := persist.BoxOf(strip)
				node.Boxes = append(node.Boxes, [2]outline.Spot{{X: box.Low.X, Y: box.Low.Y}, {X: box.High.X, Y: box.High.Y}})
			}
			for i, count := 0, min(min(perLevel, 4*ix.B())/len(level), len(points)); i < count; i++ {
				p := points[(2*i+1)*len(points)/(2*count)]
				node.Sample = append(node.Sample, outline.Spot{X: p.X, Y: p.Y})
			}
			for _, ref := range n.children {
				below = append(below, child{ref, len(tree.Nodes)})
			}
			tree.Nodes = append(tree.Nodes, node)
		}
		level = below
	}
	return tree, nil
}

// SketchList reads the longest list on the way down to the first leaf's first child.
func (ix *Index) SketchList(r *pager.Reader) (list outline.List, err error) {
	for depth, node := 0, ix.root; node.Size > 0 && depth < ix.height+ix.leafHeight; depth++ {
		n, err := ix.readNode(r, node, depth)
		if err != nil {
			return list, err
		}
		if n.list != nil && len(n.columns) >= len(list.Places) {
			list = n.list.Sketch(n.columns)
		}
		first := slices.IndexFunc(n.children, func(c ref) bool { return c.Size > 0 })
		if first < 0 {
			break
		}
		node = n.children[first]
	}
	return list, nil
}
