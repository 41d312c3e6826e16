package layout

import (
	"encoding/binary"
	"math/bits"
	"sync"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// A round takes up to roundBytes of records, which bounds a query's memory and what it reads in
// vain when it is stopped.
const roundBytes = 1 << 20

type recordKind byte

const (
	topNode recordKind = iota
	leafNode
	pathNode
	pointBlock
)

var purposes = [...]string{"top node", "leaf catalogue", "path catalogue", "points"}

// pending is a record that a query has yet to read.
type pending struct {
	kind  recordKind
	depth int // of a top node
	persist.Extent
}

// fetched is a record of the current round.
type fetched struct {
	pending
	data []byte
	walk persist.Walk
}

// search is one query. It is pooled for its buffers.
type search struct {
	*Index
	r     *pager.Reader
	q     Query
	yield func(Point) bool
	found int64
	// unread is how many bytes may still be read: no record is needed twice, so running out
	// means that damaged refs lead in circles.
	unread int64
	stack  []pending
	round  []fetched
	probes [2]fusion.Probe
	ends   [2][]byte // the leaf array's entries, and then the routes
}

var searches = sync.Pool{New: func() any { return new(search) }}

// Report gives yield the points in q, in no particular order, until it returns false. It returns
// the answer's size, or if it was stopped the most that this could have been.
func (ix *Index) Report(r *pager.Reader, q Query, yield func(Point) bool) (count int64, err error) {
	if ix.count == 0 || q.X1 > q.X2 || q.X2 < ix.lowX || q.X1 > ix.highX || q.Y < ix.root.leastY {
		return 0, nil
	}
	s := searches.Get().(*search)
	s.Index, s.r, s.q, s.yield, s.found, s.stack = ix, r, q, yield, 0, s.stack[:0]
	s.unread = ix.top.Size + ix.base.Size + ix.lists.Blocks.Size
	err = s.enter()
	for err == nil && len(s.stack) > 0 {
		err = s.step()
	}
	count = s.found
	s.Index, s.r, s.yield = nil, nil, nil
	searches.Put(s)
	return count, err
}

func (s *search) push(kind recordKind, depth int, node ref) {
	if kind == topNode && depth == s.height {
		kind = leafNode
	}
	switch {
	case node.Size == 0 || node.leastY > s.q.Y:
	case kind != topNode && node.firstSuffices(s.q.Y):
		s.pushBlock(node.first)
	default:
		s.stack = append(s.stack, pending{kind, depth, node.Extent})
	}
}

// pushBlock charges even an empty block, so that a damaged file cannot name endless ones.
func (s *search) pushBlock(block persist.Extent) {
	block.Size = max(block.Size, 1)
	s.stack = append(s.stack, pending{pointBlock, 0, block})
}

// findLeaves gives the first and the last leaf whose strips may hold an x of the query.
func (s *search) findLeaves() (leaves [2]int64, err error) {
	x1, x2 := max(s.q.X1, s.lowX), min(s.q.X2, s.highX)
	if s.leafTree != nil {
		// Points that tie with a split may lie on both sides of it.
		s.probes[0].Key, s.probes[1].Key = x1-1, x2
		err = s.leafTree.Floor(s.r, s.probes[:], "leaf splits")
		if leaves[1] = int64(s.probes[1].Value); x1 > 0 {
			leaves[0] = int64(s.probes[0].Value)
		}
		return leaves, err
	}
	for side, x := range [2]uint64{x1, x2} {
		s.ends[side] = s.r.Want(s.ends[side], s.leafArray, int64((x-s.lowX)>>s.strideBits)*leafEntrySize, leafEntrySize, "leaf array")
	}
	if err := s.r.Fetch(); err != nil {
		return leaves, err
	}
	return [2]int64{int64(binary.LittleEndian.Uint32(s.ends[0])), int64(binary.LittleEndian.Uint32(s.ends[1]))}, nil
}

// enter pushes the structures on and beside the paths to the query's two leaves.
func (s *search) enter() error {
	if s.height == 0 {
		s.push(leafNode, 0, s.root)
		return nil
	}
	leaves, err := s.findLeaves()
	if err != nil {
		return err
	}
	if leaves[0] < 0 || leaves[0] > leaves[1] || leaves[1] >= 1<<s.height {
		return s.routes.Corrupt(0, "the search for the leaves gave %d and %d", leaves[0], leaves[1])
	}
	for side, leaf := range leaves {
		s.ends[side] = s.r.Want(s.ends[side], s.routes, s.routeOffset(leaf, s.routes.Payload()), s.routeSize(), "route")
	}
	if err := s.r.Fetch(); err != nil {
		return err
	}
	// A leaf's number is its path, so the bits that two leaves share lead to their common ancestor.
	// The left path structure has both children of that ancestor; the paths are apart from there on.
	apart := s.height - bits.Len64(uint64(leaves[0]^leaves[1])) + 2
	for side, leaf := range leaves {
		route := route(s.ends[side])
		for depth := apart; depth <= s.height; depth++ {
			switch siblingIsBetween := leaf>>(s.height-depth)%2 == int64(side); {
			case !siblingIsBetween:
			case depth == s.height:
				s.push(leafNode, depth, route.leaf(leaf^1))
			default:
				s.push(topNode, depth+1, route.nephew(depth, 0))
				s.push(topNode, depth+1, route.nephew(depth, 1))
			}
		}
		if side == 0 || leaf != leaves[0] {
			s.push(leafNode, s.height, route.leaf(leaf))
		}
	}
	s.push(pathNode, 0, route(s.ends[0]).path(0))
	if apart < s.height {
		s.push(pathNode, 0, route(s.ends[1]).path(apart))
	}
	return nil
}

func (ix *Index) sectionOf(kind recordKind) *pager.Section {
	return [...]*pager.Section{ix.top, ix.base, ix.base, ix.lists.Blocks}[kind]
}

// step reads the records at the top of the stack as one round. Taking the newest first keeps the
// stack within a round's children for each level.
func (s *search) step() error {
	taken := min(len(s.stack), max(roundBytes/s.base.Payload(), 8))
	if taken > len(s.round) {
		s.round = append(s.round, make([]fetched, taken-len(s.round))...)
	}
	round := s.round[:taken]
	for i := range round {
		f := &round[i]
		f.pending = s.stack[len(s.stack)-1-i]
		if s.unread -= f.Size; s.unread < 0 || f.Size > int64(max(s.baseNodeSize, s.base.Payload())) {
			return s.sectionOf(f.kind).Corrupt(f.Offset, "a record is too large, or is reached twice")
		}
		f.data = s.r.Want(f.data, s.sectionOf(f.kind), f.Offset, f.Size, purposes[f.kind])
	}
	s.stack = s.stack[:len(s.stack)-taken]
	if err := s.r.Fetch(); err != nil {
		return err
	}
	for i := range round {
		if more, err := s.visit(&round[i]); !more {
			s.found, s.stack = s.count, s.stack[:0]
			return err
		}
	}
	// Only a shared start table leaves anything to fetch here.
	if err := s.r.Fetch(); err != nil {
		return err
	}
	for i := range round {
		if f := &round[i]; (f.kind == leafNode || f.kind == pathNode) && !f.walk.Blocks(s.pushBlock) {
			return s.base.Corrupt(f.Offset, "a list's successors are malformed")
		}
	}
	return nil
}

func (s *search) visit(f *fetched) (more bool, err error) {
	d := wire.NewDecoder(f.data)
	var block persist.Block
	switch f.kind {
	case topNode:
		children := d.Take(2 * refSize)
		s.push(topNode, f.depth+1, refAt(children, 0))
		s.push(topNode, f.depth+1, refAt(children, 1))
		fallthrough
	case pointBlock:
		block = persist.NextBlock(&d, s.B())
	default:
		node := nextBaseNode(&d)
		for child, last := node.splits.Lower(s.q.X1), node.splits.Floor(s.q.X2); child <= last && child < uint64(node.children()); child++ {
			s.push(f.kind, 0, refAt(node.refs, int(child)))
		}
		s.lists.Begin(s.r, &f.walk, &d, s.q)
	}
	if d.Failed() || d.Left() > 0 {
		return false, s.sectionOf(f.kind).Corrupt(f.Offset, "a record is malformed (%s)", purposes[f.kind])
	}
	count, more := block.Report(s.q, s.yield)
	s.found += count
	return more, nil
}
