package layout

import (
	"context"
	"encoding/binary"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/pager"
)

// An upper tree of more than one leaf has two sections that lead a query into it.
//
// The first finds the leaf of an x. If the x are consecutive integers it is the leaf array, a
// uint32 leaf number for every 2^strideBits of them from lowX on. Otherwise it is a fusion tree from the first
// x of each leaf's strip, but the first, to the number of the last leaf that starts there.
//
// The second has a route for each two sibling leaves. As many as fit lie at the start of each block, and
// one that is larger than a block starts a fresh one. A route is 2 + 3*height refs:
//
//	the two leaves
//	for each depth from 0, of the path node there:
//	    its path structure: the points of the path nodes from it down, and of their siblings
//	    the two children of its sibling
//
// Depth 0 has no sibling and depth 1 needs no path structure; those refs are empty.
//
// If two leaves have x = 10, 11 and x = 12, 13, the leaf array is
//
//	00 00 00 00  00 00 00 00  01 00 00 00  01 00 00 00
//
// and the one route is five refs: leaf 0, leaf 1, a list of the root's points, and two empty ones.
const (
	leafArraySection = "leaf-array"
	leafTreeSection  = "leaf-splits"
	routesSection    = "routes"
	leafEntrySize    = 4
)

// leafIn decodes an entry of the leaf array.
func leafIn(entry []byte) int64 { return int64(binary.LittleEndian.Uint32(entry)) }

type route []byte

// pathSlot and nephewSlot number the refs of a route.
func pathSlot(depth int) int         { return 2 + 3*depth }
func nephewSlot(depth, side int) int { return pathSlot(depth) + 1 + side }

func (r route) leaf(number int64) ref          { return refAt(r, int(number%2)) }
func (r route) path(depth int) ref             { return refAt(r, pathSlot(depth)) }
func (r route) nephew(depth int, side int) ref { return refAt(r, nephewSlot(depth, side)) }

// hasPathStructure is false where no query would ask one: a query asks that of the root, and that
// of a grandchild of some node.
func hasPathStructure(depth int) bool { return depth != 1 }

func (s *shape) routeSize() int64 { return int64(pathSlot(s.height)) * refSize }

func (s *shape) routeBlocks(payload int) int64 { return (s.routeSize()-1)/int64(payload) + 1 }

// routeOffset packs routes into spans of as many blocks as one route needs.
func (s *shape) routeOffset(leaf int64, payload int) int64 {
	span := s.routeBlocks(payload) * int64(payload)
	perSpan := span / s.routeSize()
	pair := leaf / 2
	return (pair/perSpan)*span + (pair%perSpan)*s.routeSize()
}

// routeWriter waits for the whole tree, since a route points to nodes on both sides of it.
type routeWriter struct {
	*shape
	leafArray *pager.SectionWriter
	leafTree  *fusion.TreeWriter
	section   *pager.SectionWriter
	paths     *scratch.Spool
	children  []*scratch.Spool // for each depth, each node's two child refs
}

// newRouteWriter returns nil for a tree of one leaf.
func newRouteWriter(file *pager.Writer, s *shape, rankSpace bool) *routeWriter {
	if s.height == 0 {
		return nil
	}
	w := &routeWriter{shape: s, paths: file.Space().Spool(spoolMemory)}
	if rankSpace {
		w.leafArray = file.Section(leafArraySection)
		w.leafArray.Resident(0)
	} else {
		w.leafTree = fusion.NewTreeWriter(file, leafTreeSection)
	}
	w.section = file.Section(routesSection)
	w.section.Resident(0)
	for range s.height {
		w.children = append(w.children, file.Space().Spool(spoolMemory))
	}
	return w
}

func (w *routeWriter) addLeaf(leaf int64, firstX uint64) {
	if w.leafTree != nil {
		if leaf > 0 {
			w.leafTree.Set(firstX, uint64(leaf))
		}
		return
	}
	entry := binary.LittleEndian.AppendUint32(nil, uint32(leaf))
	for position := w.leafStart(leaf); position < w.leafStart(leaf+1); position += 1 << w.strideBits {
		w.leafArray.Append(entry)
	}
}

func (w *routeWriter) addChildren(depth int, refs []byte) { w.children[depth].Append(refs) }

func (w *routeWriter) addPaths(paths []ref) {
	for _, path := range paths {
		w.paths.Append(path.append(nil))
	}
}

func (w *routeWriter) finish(ctx context.Context) error {
	record := make([]byte, w.routeSize())
	for pair := range w.leaves() / 2 {
		if err := w.gather(record, pair); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		w.section.Pad(int(w.routeOffset(2*pair, w.section.Payload()) - w.section.Len()))
		w.section.Append(record)
	}
	for _, spool := range append(w.children, w.paths) {
		spool.Release()
	}
	if w.leafTree != nil {
		return w.leafTree.Finish()
	}
	return nil
}

// gather fills in the route of the leaves 2*pair and 2*pair+1.
func (w *routeWriter) gather(record []byte, pair int64) error {
	readChildren := func(slot, depth int, index int64) error {
		return w.children[depth].ReadAt(record[slot*refSize:][:2*refSize], index*2*refSize)
	}
	if err := readChildren(0, w.height-1, pair); err != nil {
		return err
	}
	for depth := range w.height {
		path := pair*int64(w.height) + int64(depth)
		if err := w.paths.ReadAt(record[pathSlot(depth)*refSize:][:refSize], path*refSize); err != nil {
			return err
		}
		if depth == 0 {
			continue // the root has no sibling
		}
		if err := readChildren(nephewSlot(depth, 0), depth, siblingOf(w.ancestor(2*pair, depth))); err != nil {
			return err
		}
	}
	return nil
}
