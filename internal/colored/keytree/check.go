package keytree

import (
	"bytes"

	"github.com/tinct/tinct/pager"
)

const nodeRecord = "key tree node"

// Check verifies the tree. It gives visit the entries in order, with the offset of each one's node.
func (t *Tree) Check(a *pager.Audit, visit func(key []byte, value Value, at int64)) {
	c := checker{tree: t, a: a, visit: visit}
	root := t.levels[0]
	c.checkNode(0, root.start, root.end-root.start, nil)
}

type checker struct {
	tree    *Tree
	a       *pager.Audit
	visit   func(key []byte, value Value, at int64)
	lastKey []byte
	started bool // lastKey is set
}

func (c *checker) checkNode(depth int, offset, size int64, firstKey []byte) {
	require := func(holds bool, broken string) bool { return c.a.Require(holds, c.tree.section, offset, broken) }
	n, ok := c.tree.readNode(c.a, depth, offset, size)
	if !ok {
		return
	}
	c.a.Claim(c.tree.section, offset, size, nodeRecord, nil)
	n.each(func() {
		if !require(n.index > 1 || bytes.Equal(n.key, firstKey), "a node does not start with its parent's key") {
			return
		}
		if !c.tree.isLeaf(depth) {
			c.checkNode(depth+1, n.value[0], n.value[1], n.key)
			return
		}
		if !require(!c.started || bytes.Compare(c.lastKey, n.key) < 0, "keys are out of order") {
			return
		}
		c.lastKey = append(c.lastKey[:0], n.key...)
		c.started = true
		c.visit(n.key, n.value, offset)
	})
}
