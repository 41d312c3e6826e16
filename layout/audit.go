package layout

import (
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// tally sums up a set of points, so that two sets can be compared without holding them.
type tally struct {
	persist.Box
	count int64
	hash  uint64
}

var tallySeed = maphash.MakeSeed()

func tallyOf(points []Point) (t tally) {
	if t.count = int64(len(points)); t.count > 0 {
		t.Box = persist.BoxOf(points)
	}
	for _, p := range points {
		t.hash += maphash.Comparable(tallySeed, p)
	}
	return t
}

func (t tally) plus(other tally) tally {
	if t.count == 0 {
		return other
	}
	if other.count > 0 {
		t.Extend(other.Low)
		t.Extend(other.High)
	}
	return tally{t.Box, t.count + other.count, t.hash + other.hash}
}

// auditedNode is a top node that has been read.
type auditedNode struct {
	ref
	children [2]ref
	points   tally
}

type auditor struct {
	*Index
	a *pager.Audit
	// path has for each depth the node that is being audited and its sibling, left one first.
	path [][2]auditedNode
}

const (
	brokenHeap  = "a point is lower than one of its parent's"
	brokenRef   = "a pointer has the wrong least y"
	brokenReach = "a pointer's first block lacks points within its reach"
)

// Audit walks the index, and if it is thorough returns the highest id.
func (ix *Index) Audit(a *pager.Audit) (highestID uint64) {
	ix.lists.Audit(a)
	ix.auditLeafSearch(a)
	if !a.Thorough() && !a.Concerns(ix.top, ix.base, ix.routes, ix.lists.Blocks) {
		return 0
	}
	u := auditor{Index: ix, a: a, path: make([][2]auditedNode, ix.height)}
	var all tally
	if ix.height == 0 {
		all = u.structure(ix.root, ix.leafHeight)
	} else if a.Require(ix.routes.Size == ix.routeOffset(1<<ix.height-1, ix.routes.Payload())+ix.routeSize(), ix.routes, 0, "its size does not fit the tree's height") {
		u.path[0][0] = u.readTop(ix.root, 0)
		all = u.subtree(0, 0)
	}
	if a.Thorough() {
		a.Require(all.count == ix.count && all.Low.X == ix.lowX && all.High.X == ix.highX, ix.base, 0, "the header miscounts the points")
	}
	return all.High.ID
}

func (ix *Index) auditLeafSearch(a *pager.Audit) {
	var last uint64
	rises := func(leaf uint64) bool {
		ok := leaf >= last && leaf < 1<<ix.height
		last = leaf
		return ok
	}
	const broken = "leaves are out of order or out of range"
	if ix.leafTree != nil {
		ix.leafTree.Audit(a, outline.X, func(e fusion.Entry, holds func(bool, string)) { holds(rises(e.Value), broken) })
	}
	if ix.leafArray != nil {
		a.ClaimTable(ix.leafArray, leafEntrySize, "leaf array", func(number int64, entry []byte) {
			a.Require(rises(uint64(binary.LittleEndian.Uint32(entry))), ix.leafArray, number*leafEntrySize, broken)
		}, func(r *outline.Record, number int64, entry []byte) {
			r.Head("from x", "leaf")
			r.Row(outline.X(ix.lowX+uint64(number)<<ix.strideBits), outline.Number(binary.LittleEndian.Uint32(entry)))
		})
	}
}

func (r ref) isAbove(parent persist.Box) bool { return r.Size == 0 || r.leastY >= parent.High.Y }

func (r ref) describe(record *outline.Record, name string, section *pager.Section) {
	if r.Size > 0 {
		record.Note(name+" is in block", outline.Number(section.BlockAt(r.Offset)))
		record.Note(name+" has least y", outline.Y(r.leastY))
	}
	if r.reach > 0 {
		record.Note(name+" is one block up to y", outline.Y(r.leastY+r.reach-1))
	}
}

// sectionAt is where the top tree's nodes of one depth are.
func (ix *Index) sectionAt(depth int) *pager.Section {
	if depth == ix.height {
		return ix.base
	}
	return ix.top
}

func (ix *Index) decodeTop(record []byte) (children [2]ref, points []Point, ok bool) {
	points, ok = persist.DecodeBlock(record[min(2*refSize, len(record)):], ix.B())
	return [2]ref{refAt(record, 0), refAt(record, 1)}, points, ok
}

func (u *auditor) readTop(node ref, depth int) auditedNode {
	if node.Size == 0 {
		return auditedNode{}
	}
	children, points, ok := u.decodeTop(u.a.Bytes(u.top, node.Offset, node.Size))
	u.a.Require(ok && node.Size <= u.top.RestOfBlock(node.Offset), u.top, node.Offset, "a top node is malformed or out of order")
	u.a.Claim(u.top, node.Offset, node.Size, "top node", func(r *outline.Record) {
		r.Note("depth", outline.Number(depth))
		children[0].describe(r, "left child", u.sectionAt(depth+1))
		children[1].describe(r, "right child", u.sectionAt(depth+1))
		persist.DescribePoints(r, points)
	})
	n := auditedNode{node, children, tallyOf(points)}
	u.a.Require(n.points.Low.Y == node.leastY, u.top, node.Offset, brokenRef)
	u.a.Require(children[0].isAbove(n.points.Box) && children[1].isAbove(n.points.Box), u.top, node.Offset, brokenHeap)
	u.a.Require(len(points) == u.B() || children == [2]ref{}, u.top, node.Offset, "a node with children is not full")
	return n
}

// subtree audits what is under a node of the path, and returns its points.
func (u *auditor) subtree(depth int, index int64) tally {
	n := u.path[depth][index%2]
	if depth+1 == u.height {
		u.route(index)
	} else {
		u.path[depth+1] = [2]auditedNode{u.readTop(n.children[0], depth+1), u.readTop(n.children[1], depth+1)}
	}
	all := n.points
	u.inStrip(n.points, depth, index, n.ref)
	for side := int64(0); side < 2 && u.a.OK(); side++ {
		var below tally
		if depth+1 == u.height {
			below = u.structure(n.children[side], u.leafHeight)
			u.inStrip(below, u.height, 2*index+side, n.children[side])
		} else {
			below = u.subtree(depth+1, 2*index+side)
		}
		all = all.plus(below)
	}
	return all
}

// inStrip checks that a query for any x of some points would reach their node.
func (u *auditor) inStrip(points tally, depth int, index int64, node ref) {
	if points.count == 0 || !u.a.Thorough() {
		return
	}
	s := search{Index: u.Index, r: u.a.Reader, q: Query{X1: points.High.X, X2: points.Low.X}}
	leaves, err := s.findLeaves()
	u.a.Fail(err)
	below := u.height - depth
	u.a.Require(leaves[0]>>below <= index && index <= leaves[1]>>below, u.sectionAt(depth), node.Offset, "a point is outside its node's strip")
}

func (u *auditor) route(pair int64) {
	offset := u.routeOffset(2*pair, u.routes.Payload())
	refs := route(u.a.Bytes(u.routes, offset, u.routeSize()))
	u.a.Claim(u.routes, offset, u.routeSize(), "route", func(r *outline.Record) {
		for side := range int64(2) {
			refs.leaf(side).describe(r, fmt.Sprint("leaf ", 2*pair+side), u.base)
		}
		for depth := range u.height {
			refs.path(depth).describe(r, fmt.Sprint("path from depth ", depth), u.base)
			refs.nephew(depth, 0).describe(r, fmt.Sprint("left nephew of depth ", depth), u.sectionAt(depth+1))
			refs.nephew(depth, 1).describe(r, fmt.Sprint("right nephew of depth ", depth), u.sectionAt(depth+1))
		}
	})
	agrees := [2]ref{refs.leaf(0), refs.leaf(1)} == u.path[u.height-1][pair%2].children
	var onPath tally
	for depth := u.height - 1; depth >= 0; depth-- {
		sibling := u.path[depth][pair>>(u.height-1-depth)%2^1]
		agrees = agrees && [2]ref{refs.nephew(depth, 0), refs.nephew(depth, 1)} == sibling.children
		onPath = onPath.plus(u.path[depth][0].points).plus(u.path[depth][1].points)
		if held := u.structure(refs.path(depth), u.pathHeight); depth != 1 && u.a.Thorough() {
			u.a.Require(held == onPath, u.routes, offset, "a path structure does not hold its path's points")
		}
	}
	u.a.Require(agrees, u.routes, offset, "a route and the tree disagree")
}

// structure audits a base structure of at most so many levels, and returns its points if the audit is thorough.
func (u *auditor) structure(root ref, levels int) tally {
	section := u.base
	holds := func(ok bool, broken string) bool { return u.a.Require(ok, section, root.Offset, broken) }
	if root.Size == 0 || !holds(levels > 0 && root.Size <= int64(u.baseNodeSize), "a base structure is taller or larger than the header says") {
		return tally{}
	}
	d := wire.NewDecoder(u.a.Bytes(section, root.Offset, root.Size))
	node := nextBaseNode(&d)
	list, broken := u.lists.Survey(u.a.Reader, &d)
	if !holds(list != nil, broken) || !holds(node.splits.Sound(), "a node's splits are malformed") {
		return tally{}
	}
	u.a.Claim(section, root.Offset, root.Size, "base node", func(r *outline.Record) {
		for child := range node.children() {
			refAt(node.refs, child).describe(r, fmt.Sprint("child ", child), section)
		}
		list.Describe(r)
	})
	columns := list.Audit(u.a)
	all := tallyOf(slices.Concat(columns...))
	if u.a.Thorough() {
		holds(all.Low.Y == root.leastY, brokenRef)
		holds(node.children() == 0 || all.count == int64(node.children()*u.B()), "a node with children is not full")
	}
	first := list.FirstBlock()
	holds(root.reach == 0 || root.first == first.Extent && !root.firstSuffices(first.Until), brokenReach)
	for child := 0; child < node.children() && u.a.OK(); child++ {
		holds(refAt(node.refs, child).Size == 0 || !root.firstSuffices(refAt(node.refs, child).leastY), brokenReach)
		holds(!u.a.Thorough() || refAt(node.refs, child).isAbove(persist.BoxOf(columns[child])), brokenHeap)
		if below := u.structure(refAt(node.refs, child), levels-1); below.count > 0 && u.a.Thorough() {
			holds(node.splits.Lower(below.High.X) <= uint64(child) && uint64(child) <= node.splits.Floor(below.Low.X), "a point is outside its node's strip")
			all = all.plus(below)
		}
	}
	return all
}
