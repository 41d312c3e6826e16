package layout

import (
	"cmp"
	"context"
	"encoding/binary"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/pager"
)

// A top tree of more than one leaf has two sections that lead a query into it.
//
// The first finds the leaf of an x. If the x are consecutive integers it is the leaf array, a
// uint32 leaf number for every 2^strideBits of them. Otherwise it is a fusion tree from the first
// x of each leaf's strip, but the first, to the number of the last leaf that starts there.
//
// The second has a route for each two sibling leaves. A route touches as few blocks as it can,
// and is 2 + 3*height refs:
//
//	the two leaves
//	for each depth from 0, of the path node there:
//	    its path structure: the points of the path nodes from it down, and of their siblings
//	    the two children of its sibling
//
// Depth 0 has no sibling and depth 1 needs no path structure; those refs are empty.
const (
	leafArraySection = "leaf-array"
	leafTreeSection  = "leaf-splits"
	routesSection    = "routes"
	leafEntrySize    = 4
)

type route []byte

func (r route) leaf(number int64) ref          { return refAt(r, int(number%2)) }
func (r route) path(depth int) ref             { return refAt(r, 2+3*depth) }
func (r route) nephew(depth int, side int) ref { return refAt(r, 3+3*depth+side) }

func (s *shape) routeSize() int64 { return int64(2+3*s.height) * refSize }

func (s *shape) routeBlocks(payload int) int64 { return (s.routeSize()-1)/int64(payload) + 1 }

func (s *shape) routeOffset(leaf int64, payload int) int64 {
	span := s.routeBlocks(payload) * int64(payload)
	perSpan := span / s.routeSize()
	return leaf/2/perSpan*span + leaf/2%perSpan*s.routeSize()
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
	} else {
		w.leafTree = fusion.NewTreeWriter(file, leafTreeSection)
	}
	w.section = file.Section(routesSection)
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
	refs := func(first, count int) []byte { return record[first*refSize:][:count*refSize] }
	for pair := range int64(1) << (w.height - 1) {
		err := w.children[w.height-1].ReadAt(refs(0, 2), pair*2*refSize)
		for depth := 0; depth < w.height && err == nil; depth++ {
			err = w.paths.ReadAt(refs(2+3*depth, 1), (pair*int64(w.height)+int64(depth))*refSize)
			if sibling := pair>>(w.height-1-depth) ^ 1; depth > 0 && err == nil {
				err = w.children[depth].ReadAt(refs(3+3*depth, 2), sibling*2*refSize)
			}
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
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
