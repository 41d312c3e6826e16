package keytree

import (
	"bytes"
	"sort"
	"testing"

	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

func build(t *testing.T, resident int64, keys []string, valueOf func(i int) Value) (*pager.File, *Tree) {
	file := pagertest.Build(t, keyedtest.BlockSize, resident, func(file *pager.Writer) error {
		w := NewWriter(file, "tree", 2)
		for i, key := range keys {
			w.Add([]byte(key), valueOf(i))
		}
		return w.Finish()
	})
	tree, err := Open(file, pagertest.Reader(t, file), "tree", 2)
	keyedtest.Must(t, err)
	return file, tree
}

func numbered(i int) Value { return Value{int64(i), int64(i * 7919 % 1000)} }

func checkOnly(tree *Tree) func(*pager.Audit) {
	return func(a *pager.Audit) { tree.Check(a, func([]byte, Value, int64) {}) }
}

func TestSeekAndNextEqualASortedSlice(t *testing.T) {
	lists := keyedtest.Random(1, 12000, 1)
	var keys []string
	for _, k := range lists {
		keys = append(keys, string(k.Key))
	}
	for _, resident := range []int64{0, 4 << 10, 1 << 20} {
		file, tree := build(t, resident, keys, numbered)
		if tree.Height() < 3 {
			t.Fatalf("the tree has only %d levels", tree.Height())
		}
		r := pagertest.Reader(t, file)
		standsOn := func(c *Cursor, i int) {
			if string(c.Key()) != keys[i] || c.Value() != numbered(i) {
				t.Fatalf("a cursor for %q is on %q, %v; want entry %d, %q", c.Target, c.Key(), c.Value(), i, keys[i])
			}
		}
		// The second target is the first one's neighbour or far from it.
		cursors, probes := make([]Cursor, 2), lists.Probes(600)
		for i, probe := range probes {
			for _, other := range [][]byte{append(bytes.Clone(probe), 'a'), probes[i/2]} {
				cursors[0].Target, cursors[1].Target = probe, other
				keyedtest.Must(t, tree.Seek(r, cursors))
				for side := range cursors {
					target := string(cursors[side].Target)
					standsOn(&cursors[side], sort.Search(len(keys), func(i int) bool { return keys[i] > target })-1)
				}
				keyedtest.WithinBound(t, "Seek", r, 2*tree.SearchBlocks())
			}
		}
		cursors[0].Target = nil
		keyedtest.Must(t, tree.Seek(r, cursors[:1]))
		for i := range keys {
			standsOn(&cursors[0], i)
			more, err := cursors[0].Next(r)
			if err != nil || more != (i+1 < len(keys)) {
				t.Fatalf("Next after entry %d of %d = %v, %v", i, len(keys), more, err)
			}
		}
		none := Describer{
			Key: func([]byte) []outline.Cell { return nil }, Value: func(Value) []outline.Cell { return nil }, Visit: func([]byte, Value) {},
		}
		keyedtest.Sound(t, file, checkOnly(tree), func(a *pager.Audit) { tree.Describe(a, none) })
	}
}

func TestCheckRefusesKeysThatDoNotRiseFromTheEmptyOne(t *testing.T) {
	for reason, keys := range map[string][]string{"out of order": {"", "b", "a"}, "its parent's key": {"a", "b"}} {
		file, tree := build(t, 0, keys, numbered)
		keyedtest.Refused(t, file, checkOnly(tree), reason)
	}
}

func TestTheExampleOfALeaf(t *testing.T) {
	values := []Value{{0, 0}, {0, 5}, {5, 3}}
	file, _ := build(t, 0, []string{"", "ab", "ac"}, func(i int) Value { return values[i] })
	keyedtest.StartsWith(t, file, "tree", "00 00 00 02 61 62 00 0a 11 63 0a 03 00 00 01 00")
}
