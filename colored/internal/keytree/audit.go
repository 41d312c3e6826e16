package keytree

import (
	"bytes"
	"slices"

	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
)

// Section is where the tree is.
func (t *Tree) Section() *pager.Section { return t.section }

// Auditor is what the tree's owner adds to an audit.
type Auditor struct {
	// Key and Value give the cells of an entry in a dump, under the columns that they name.
	KeyColumns, ValueColumns []string
	Key                      func(key []byte) []outline.Cell
	Value                    func(value Value) []outline.Cell
	// Visit gets the entries in order, and the offset of each one's node.
	Visit func(key []byte, value Value, at int64)
}

// Audit walks the tree.
func (t *Tree) Audit(a *pager.Audit, owner Auditor) {
	var last []byte
	visited := false
	var walk func(depth int, offset, size int64, first []byte)
	walk = func(depth int, offset, size int64, first []byte) {
		holds := func(ok bool, broken string) bool { return a.Require(ok, t.section, offset, broken) }
		l, isLeaf := t.levels[depth], depth+1 == len(t.levels)
		if !holds(offset >= l.start && offset+size <= l.end && size <= l.largest, "a node is not in its level") {
			return
		}
		n := node{width: innerWidth, data: a.Bytes(t.section, offset, size)}
		if isLeaf {
			n.width = t.width
		}
		holds(n.each(func() {}), "a node is malformed")
		a.Claim(t.section, offset, size, "key tree node", func(r *outline.Record) {
			r.Note("level", outline.Number(len(t.levels)-1-depth))
			columns, cells := owner.ValueColumns, owner.Value
			if !isLeaf {
				columns = []string{"child in block"}
				cells = func(child Value) []outline.Cell { return []outline.Cell{outline.Number(t.section.BlockAt(child[0]))} }
			}
			r.Head(slices.Concat(owner.KeyColumns, columns)...)
			n.each(func() { r.Row(append(owner.Key(n.key), cells(n.value)...)...) })
		})
		n.each(func() {
			switch {
			case !holds(n.index > 1 || bytes.Equal(n.key, first), "a node does not start with its parent's key"):
			case !isLeaf:
				walk(depth+1, n.value[0], n.value[1], n.key)
			case holds(!visited || bytes.Compare(last, n.key) < 0, "keys are out of order"):
				last, visited = append(last[:0], n.key...), true
				owner.Visit(n.key, n.value, offset)
			}
		})
	}
	walk(0, t.levels[0].start, t.levels[0].end-t.levels[0].start, nil)
}

// each stands on every entry in turn, and reports whether they and their groups are well formed.
func (n *node) each(visit func()) bool {
	if !n.open() {
		return false
	}
	for n.rest.Left() > 0 {
		if group := n.index / groupSize; n.index%groupSize == 0 {
			if 2*group == len(n.groups) {
				return false
			}
			if start := n.group(group); start.Offset() != n.rest.Offset() {
				return false
			}
		}
		if !n.step() {
			return false
		}
		visit()
	}
	return (n.index+groupSize-1)/groupSize == len(n.groups)/2
}
