package layout

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// The top tree is a complete binary priority search tree. Each node has the B lowest points of its
// strip that no ancestor has, and a leaf has all that are left, in a base structure. A top node is
// the refs of its two children and then a block of points; one without points is not stored.
const topSection = "top-nodes"

// topWriter fixes the strips by x rank first. Only the height*B lowest points of a leaf's strip can
// then rise into the tree, so those candidates settle every top node before any leaf is built.
type topWriter struct {
	*shape
	space    *scratch.Space
	section  *pager.SectionWriter
	base     baseWriter
	routes   *routeWriter
	progress func(done, total int64)

	points, candidates *scratch.Spool
	perLeaf            int // candidates; a short strip's are padded
	// levels has for each depth the points of the node being written and of its sibling.
	levels [][2][]placed
	strip  []Point
}

// placed is a point with its position in x order, counted from 1.
type placed struct {
	Point
	position int64
}

func (p placed) height() persist.Height { return persist.Height{Y: p.Y, Position: p.position} }

func (w *topWriter) write(ctx context.Context) (err error) {
	if w.height == 0 {
		w.root, err = w.writeLeaf(ctx, 0, persist.Height{})
		return err
	}
	w.candidates, w.levels = w.space.Spool(spoolMemory), make([][2][]placed, w.height)
	defer w.candidates.Release()
	if err := w.findCandidates(ctx); err != nil {
		return err
	}
	if w.levels[0][0], err = w.choose(ctx, nil, 0, 0, persist.Height{}); err != nil {
		return err
	}
	if w.root, err = w.writeNode(ctx, 0, 0, persist.Height{}); err != nil {
		return err
	}
	return w.routes.finish(ctx)
}

// loadStrip reads the points of a leaf's strip that are above floor.
func (w *topWriter) loadStrip(ctx context.Context, leaf int64, floor persist.Height) error {
	start, end := w.leafStart(leaf), w.leafStart(leaf+1)
	w.strip = wire.Resize(w.strip, int(end-start))[:0]
	scanner := w.points.Scan(start*spooledSize, end*spooledSize, spoolMemory)
	for position := start + 1; position <= end; position++ {
		record, err := scanner.Take(spooledSize)
		if err != nil {
			return err
		}
		if p := (placed{pointIn(record), position}); floor.Below(p.height()) {
			w.strip = append(w.strip, p.Point)
		}
	}
	return w.space.Err(ctx)
}

func (w *topWriter) findCandidates(ctx context.Context) error {
	w.perLeaf = w.height * w.base.capacity
	record := make([]byte, candidateSize)
	for leaf := range int64(1) << w.height {
		if err := w.loadStrip(ctx, leaf, persist.Height{}); err != nil {
			return err
		}
		w.routes.addLeaf(leaf, w.strip[0].X)
		first := w.leafStart(leaf) + 1
		height := func(i int) persist.Height { return placed{w.strip[i], first + int64(i)}.height() }
		ceiling := w.base.selector.highestOfLowest(w.perLeaf, len(w.strip), height)
		for i, p := range w.strip {
			if h := height(i); !ceiling.Below(h) {
				w.candidates.Append(binary.LittleEndian.AppendUint64(appendPoint(record[:0], p), uint64(h.Position)))
			}
		}
		clear(record) // at height zero, which is above no floor
		for range w.perLeaf - len(w.strip) {
			w.candidates.Append(record)
		}
	}
	return nil
}

// choose finds a node's points: the B lowest candidates of its strip that are above floor.
func (w *topWriter) choose(ctx context.Context, chosen []placed, depth int, index int64, floor persist.Height) ([]placed, error) {
	keepLowest := func() {
		if len(chosen) > w.base.capacity {
			ceiling := w.base.selector.highestOfLowest(w.base.capacity, len(chosen), func(i int) persist.Height { return chosen[i].height() })
			chosen = slices.DeleteFunc(chosen, func(p placed) bool { return ceiling.Below(p.height()) })
		}
	}
	size := int64(w.perLeaf) * candidateSize << (w.height - depth)
	for scanner := w.candidates.Scan(index*size, (index+1)*size, spoolMemory); !scanner.Done(); {
		record, err := scanner.Take(candidateSize)
		if err != nil {
			return nil, err
		}
		if p := (placed{pointIn(record), int64(wire.Word(record, spooledSize))}); floor.Below(p.height()) {
			if chosen = append(chosen, p); len(chosen) == 2*w.base.capacity {
				keepLowest()
				if err := ctx.Err(); err != nil {
					return nil, err
				}
			}
		}
	}
	keepLowest()
	return chosen, nil
}

// writeNode writes a subtree whose root's points have been chosen. Its ancestors have the points
// up to floor.
func (w *topWriter) writeNode(ctx context.Context, depth int, index int64, floor persist.Height) (node ref, err error) {
	own := w.levels[depth][index%2]
	for _, p := range own {
		if floor.Below(p.height()) {
			floor = p.height()
		}
	}
	overLeaves := depth+1 == w.height
	if overLeaves {
		w.writePaths()
	}
	for side := int64(0); side < 2 && !overLeaves; side++ {
		points := &w.levels[depth+1][side]
		if *points, err = w.choose(ctx, (*points)[:0], depth+1, 2*index+side, floor); err != nil {
			return ref{}, err
		}
	}
	var record []byte
	for child := 2 * index; child < 2*index+2; child++ {
		if overLeaves {
			node, err = w.writeLeaf(ctx, child, floor)
		} else {
			node, err = w.writeNode(ctx, depth+1, child, floor)
		}
		if err != nil {
			return ref{}, err
		}
		record = node.append(record)
	}
	w.routes.addChildren(depth, record)
	if len(own) == 0 {
		return ref{}, nil
	}
	points := w.bare(own)
	return placeNode(w.section, persist.AppendBlock(record, points), points), nil
}

func (w *topWriter) writeLeaf(ctx context.Context, leaf int64, floor persist.Height) (ref, error) {
	if err := w.loadStrip(ctx, leaf, floor); err != nil {
		return ref{}, err
	}
	root, height := w.base.write(w.strip)
	w.leafHeight = max(w.leafHeight, height)
	w.progress(w.leafStart(leaf+1), w.count)
	return root, nil
}

// writePaths writes the path structures of the two leaves below the nodes in levels.
func (w *topWriter) writePaths() {
	paths := make([]ref, w.height)
	var points []placed
	for depth := w.height - 1; depth >= 0; depth-- {
		points = append(append(points, w.levels[depth][0]...), w.levels[depth][1]...)
		if depth == 1 {
			continue // no grandchild of a common ancestor is this high
		}
		slices.SortFunc(points, func(a, b placed) int { return cmp.Compare(a.position, b.position) })
		var height int
		paths[depth], height = w.base.write(w.bare(points))
		w.pathHeight = max(w.pathHeight, height)
	}
	w.routes.addPaths(paths)
}

// bare copies points into the strip's buffer, without their positions.
func (w *topWriter) bare(points []placed) []Point {
	w.strip = w.strip[:0]
	for _, p := range points {
		w.strip = append(w.strip, p.Point)
	}
	return w.strip
}
