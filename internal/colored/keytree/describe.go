package keytree

import (
	"slices"

	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

// Describer is what the tree's owner adds to a dump.
type Describer struct {
	// Key and Value give the cells of an entry, under the columns that they name.
	KeyColumns, ValueColumns []string
	Key                      func(key []byte) []outline.Cell
	Value                    func(value Value) []outline.Cell
	// Visit gets every entry in order, to describe what it points to.
	Visit func(key []byte, value Value)
}

// Describe gives a dump the nodes in its block.
func (t *Tree) Describe(a *pager.Audit, owner Describer) {
	root := t.levels[0]
	t.describeNode(a, owner, 0, root.start, root.end-root.start)
}

func (t *Tree) describeNode(a *pager.Audit, owner Describer, depth int, offset, size int64) {
	n, ok := t.readNode(a, depth, offset, size)
	if !ok {
		return
	}
	a.Claim(t.section, offset, size, nodeRecord, func(r *outline.Record) {
		r.Note("level", outline.Number(len(t.levels)-1-depth))
		columns, cells := owner.ValueColumns, owner.Value
		if !t.isLeaf(depth) {
			columns = []string{"child in block"}
			cells = func(child Value) []outline.Cell { return []outline.Cell{outline.Number(t.section.BlockAt(child[0]))} }
		}
		r.Head(slices.Concat(owner.KeyColumns, columns)...)
		n.each(func() { r.Row(append(owner.Key(n.key), cells(n.value)...)...) })
	})
	n.each(func() {
		if !a.OK() {
			return
		}
		if t.isLeaf(depth) {
			owner.Visit(n.key, n.value)
			return
		}
		t.describeNode(a, owner, depth+1, n.value[0], n.value[1])
	})
}
