package keytree

import (
	"slices"

	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Tree is an open tree. It is safe for concurrent use.
type Tree struct {
	section *pager.Section
	width   int
	levels  []level // the root first
}

// Open finds a tree whose values have width numbers. It pins as many upper levels as the file allows.
func Open(file *pager.File, r *pager.Reader, name string, width int) (*Tree, error) {
	section, err := file.Section(name)
	if err != nil {
		return nil, err
	}
	t := &Tree{section: section, width: width}
	var starts []int64
	err = section.Params(func(d *wire.Decoder) {
		var end int64
		for range d.Int(64) {
			l := level{d.Count(), d.Count(), d.Count()}
			if l.start < end || l.largest == 0 || l.end-l.start < l.largest {
				d.Fail()
			}
			t.levels = append(t.levels, l)
			starts = append(starts, l.start)
			end = l.end
		}
		slices.Reverse(t.levels)
		if len(t.levels) == 0 || end != section.Size {
			d.Fail()
		}
	})
	if err != nil {
		return nil, err
	}
	return t, r.Pin(section, starts...)
}

// Section is where the tree is.
func (t *Tree) Section() *pager.Section { return t.section }

// Height is the number of levels.
func (t *Tree) Height() int { return len(t.levels) }

// SearchBlocks is the most blocks that finding one key reads.
func (t *Tree) SearchBlocks() (blocks int64) {
	for _, l := range t.levels {
		if !t.section.Pinned(l.start) {
			blocks += (l.largest-1)/int64(t.section.Payload()) + 1
		}
	}
	return blocks
}

// Cursor stands on one entry of a tree. Its zero value is ready for Seek, and it can be reused.
type Cursor struct {
	Target []byte // the key that Seek looks for
	tree   *Tree
	path   []node // the root first
}

// Key is the entry's key, good until the cursor moves.
func (c *Cursor) Key() []byte { return c.path[len(c.path)-1].key }

// Value is the entry's value.
func (c *Cursor) Value() Value { return c.path[len(c.path)-1].value }

// Corrupt reports that the entry makes no sense.
func (c *Cursor) Corrupt(reason string) error {
	return c.tree.section.Corrupt(c.path[len(c.path)-1].offset, "%s", reason)
}

// Seek moves each cursor to the last entry whose key is at most its Target. They share rounds.
func (t *Tree) Seek(r *pager.Reader, cursors []Cursor) error {
	for i := range cursors {
		c := &cursors[i]
		c.tree = t
		c.path = wire.Resize(c.path, len(t.levels))
	}
	for depth := range t.levels {
		for i := range cursors {
			cursors[i].want(r, depth)
		}
		if err := r.Fetch(); err != nil {
			return err
		}
		for i := range cursors {
			c, n := &cursors[i], &cursors[i].path[depth]
			placed := n.open() && (i > 0 && n.follow(&cursors[i-1].path[depth], c.Target) || n.seek(c.Target))
			if !placed {
				return c.malformed(depth)
			}
		}
	}
	return nil
}

// want finds the node that the path leads to at depth.
// A pointer that leaves its level gives an empty node, which fails to open.
func (c *Cursor) want(r *pager.Reader, depth int) {
	t, n, l := c.tree, &c.path[depth], c.tree.levels[depth]
	offset, size := l.start, l.end-l.start
	if depth > 0 {
		offset, size = c.path[depth-1].value[0], c.path[depth-1].value[1]
	}
	n.width = t.widthAt(depth)
	if !l.holds(offset, size) {
		n.offset = c.path[max(depth-1, 0)].offset
		n.data = nil
		return
	}
	n.offset = offset
	n.data = t.section.View(offset, size)
	if n.data == nil {
		n.buffer = r.Want(n.buffer, t.section, offset, size, "directory")
		n.data = n.buffer
	}
}

func (t *Tree) isLeaf(depth int) bool { return depth == len(t.levels)-1 }

func (t *Tree) widthAt(depth int) int {
	if t.isLeaf(depth) {
		return t.width
	}
	return innerWidth
}

// readNode reads a node for Check or Describe, and reports whether it is well formed.
func (t *Tree) readNode(a *pager.Audit, depth int, offset, size int64) (*node, bool) {
	if !a.Require(t.levels[depth].holds(offset, size), t.section, offset, "a node is not in its level") {
		return nil, false
	}
	n := &node{width: t.widthAt(depth), data: a.Bytes(t.section, offset, size)}
	return n, a.Require(n.each(func() {}), t.section, offset, "a node is malformed")
}

func (c *Cursor) malformed(depth int) error {
	return c.tree.section.Corrupt(c.path[depth].offset, "a node is malformed")
}

// HasNextInLeaf reports whether Next would stay in the node that the cursor holds, and so read nothing.
func (c *Cursor) HasNextInLeaf() bool { return c.path[len(c.path)-1].rest.Left() > 0 }

// Next moves to the following entry, and reports whether there is one.
func (c *Cursor) Next(r *pager.Reader) (bool, error) {
	depth := len(c.path) - 1
	for c.path[depth].rest.Left() == 0 {
		depth--
		if depth < 0 {
			return false, nil
		}
	}
	for c.path[depth].step() {
		depth++
		if depth == len(c.path) {
			return true, nil
		}
		previous := c.path[depth].offset
		c.want(r, depth)
		if err := r.Fetch(); err != nil {
			return false, err
		}
		// Nodes lie in key order, so a damaged tree cannot lead through one twice.
		if c.path[depth].offset <= previous || !c.path[depth].open() {
			break
		}
	}
	return false, c.malformed(depth)
}
