package layout

import (
	"math"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// A base structure (Lemma 4) is a priority search tree of fan-out f. A node of at most f*B points
// keeps them all in one persistent list. A larger one is cut into at most f strips by x; its list
// has the B lowest points of each strip, and a child has the strip's others. A node is:
//
//	children   uvarint count
//	splits     fusion ranks of the first x of each strip but the first
//	refs       one for each child, which lies earlier in the section
//	catalogue  of its list
//
// A node without children is 00 00 and then its catalogue. One whose second strip begins at x = 13
// starts with 02 and 01 0d 01 00 00, and has two refs before its catalogue.
const baseSection = "base-nodes"

type baseWriter struct {
	section          *pager.SectionWriter
	lists            *persist.ListWriter
	capacity, fanOut int
	selector         selector
	largestNode      int
}

// openNode is a node whose children have been written, but not yet its own list.
type openNode struct {
	head       []byte  // its record up to the catalogue
	own        []Point // for its list; none if its strip is empty
	leastBelow uint64  // the least y of any child
	height     int
}

// write builds a structure on points in x order, which it overwrites.
func (w *baseWriter) write(points []persist.Point) (root ref, height int) {
	node := w.writeChildren(points)
	return w.writeNodes(node)[0], node.height
}

// writeChildren is write for all but the root.
func (w *baseWriter) writeChildren(points []persist.Point) openNode {
	if len(points) == 0 {
		return openNode{}
	}
	strips := w.stripsFor(len(points))
	node := openNode{head: wire.AppendCount(nil, strips), leastBelow: math.MaxUint64, height: 1}
	if strips == 0 {
		node.own = points
	}
	start := func(strip int) int { return int(int64(strip) * int64(len(points)) / int64(strips)) }
	node.head = fusion.AppendRanks(node.head, max(strips-1, 0), func(i int) uint64 { return points[start(i+1)].X })
	children := make([]openNode, strips)
	for strip := range strips {
		var others []persist.Point
		node.own, others = w.raiseLowest(node.own, points[start(strip):start(strip+1)])
		children[strip] = w.writeChildren(others)
		node.height = max(node.height, children[strip].height+1)
	}
	for _, child := range w.writeNodes(children...) {
		node.head = child.append(node.head)
		if child.Size > 0 {
			node.leastBelow = min(node.leastBelow, child.leastY)
		}
	}
	return node
}

// writeNodes writes siblings, with the blocks of their lists laid out together.
func (w *baseWriter) writeNodes(nodes ...openNode) []ref {
	records := make([][]byte, len(nodes))
	lists := make([][]persist.Point, len(nodes))
	for i, node := range nodes {
		records[i] = node.head
		lists[i] = node.own
	}
	firsts := w.lists.AppendAll(records, lists)
	refs := make([]ref, len(nodes))
	for i, node := range nodes {
		if len(node.own) == 0 {
			continue
		}
		record, first := records[i], firsts[i]
		w.largestNode = max(w.largestNode, len(record))
		refs[i] = placeNode(w.section, record, node.own)
		refs[i].first = first.Extent
		refs[i].reach = min(node.leastBelow, first.Until) - refs[i].leastY
	}
	return refs
}

// stripsFor is zero if count points fit one list. Otherwise it is no more strips than it takes for
// each child to be one list: full lists waste least.
func (w *baseWriter) stripsFor(count int) int {
	listSize := w.fanOut * w.capacity
	if count <= listSize {
		return 0
	}
	stripSize := listSize + w.capacity // the node keeps B of them
	return min((count-1)/stripSize+1, w.fanOut)
}

// placeNode writes a node that has the lowest points of its subtree.
func placeNode(section *pager.SectionWriter, node []byte, points []Point) ref {
	return ref{leastY: persist.BoxOf(points).Low.Y, Extent: persist.Extent{Offset: section.Place(node), Size: int64(len(node))}}
}

// raiseLowest moves a strip's B lowest points to the end of own.
func (w *baseWriter) raiseLowest(own, strip []persist.Point) (raised, others []persist.Point) {
	height := func(i int) persist.Height { return persist.Height{Y: strip[i].Y, Position: int64(i)} }
	ceiling := w.selector.highestOfLowest(w.capacity, len(strip), height)
	others = strip[:0]
	for i, p := range strip {
		if ceiling.Below(height(i)) {
			others = append(others, p)
		} else {
			own = append(own, p)
		}
	}
	return own, others
}

// baseNode is a node up to its catalogue.
type baseNode struct {
	splits fusion.Map
	refs   []byte
}

func nextBaseNode(d *wire.Decoder) baseNode {
	children := d.Int(persist.MaxColumns)
	splits := fusion.Next(d)
	return baseNode{splits, d.Take(children * refSize)}
}

func (n *baseNode) children() int { return len(n.refs) / refSize }

func (n *baseNode) child(i int) ref { return refAt(n.refs, i) }
