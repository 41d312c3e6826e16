package covers

import (
	"bytes"
	"slices"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colored/trie"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

const (
	pageRecord = "page of a run"
	unbalanced = "merged nodes do not nest"
)

// Check verifies the dictionary, and that it holds what the header states.
func (d *Dictionary) Check(a *pager.Audit, stated keyed.Totals) {
	a.Require(d.CheckAndCount(a) == stated, d.runs, 0, keyed.Miscounted)
}

// CheckAndCount verifies the dictionary, and returns what it holds.
func (d *Dictionary) CheckAndCount(a *pager.Audit) keyed.Totals {
	c := &checker{Dictionary: d, a: a, open: []openRun{{start: -1}}}
	d.directory.Check(a, c.checkEntry)
	if a.Require(len(c.open) == 1, d.directory.Section(), 0, unbalanced) && !d.keysOnly {
		c.found.Colors = int64(len(c.checkCovers(c.open[0])))
	}
	return c.found
}

// Check verifies the top lists.
func (t *TopLists) Check(a *pager.Audit) { t.lists.CheckAndCount(a) }

// checker follows the directory, and so meets the pages of all runs in key order.
type checker struct {
	*Dictionary
	a        *pager.Audit
	found    keyed.Totals
	open     []openRun // the root's first
	key      []byte    // the last one
	position []byte    // of the last item
	set      colorlist.Set
}

type openRun struct {
	label      []byte
	union      page  // the merged node's own item
	start, end int64 // start is -1 before its first page
}

func (c *checker) innermost() *openRun { return &c.open[len(c.open)-1] }

// checkEntry checks an entry of the directory, whose node is at an offset, and then its page.
func (c *checker) checkEntry(position []byte, value keytree.Value, at int64) {
	require := func(holds bool, broken string) bool { return c.a.Require(holds, c.directory.Section(), at, broken) }
	p := pageOf(value)
	label, m := splitPosition(nil, position)
	if len(position) > 0 {
		require(markNames[m] != "" && bytes.Equal(position, appendPosition(nil, label, m)), "a position is malformed")
	}
	run := c.innermost()
	inMergedNode := len(c.open) > 1 && bytes.Equal(run.label, label)
	if m == markInside && len(position) > 0 {
		require(inMergedNode && run.start < 0, unbalanced)
	}
	if m == markEnd {
		if !require(inMergedNode && run.start >= 0, unbalanced) {
			return
		}
		c.closeRun()
		run = c.innermost()
	}
	if run.start < 0 {
		run.start, run.end = p.offset, p.offset
	}
	require(p.offset == run.end && bytes.HasPrefix(label, run.label), "a page does not continue its run")
	require(m.startsLoneItem() || p.size <= c.runs.RestOfBlock(p.offset), "a shared page crosses into the next block")
	require(p.rank == c.found.Keys, "a page has the wrong rank")
	require(c.position == nil || bytes.Compare(c.position, position) < 0, "a key lies beyond its page's positions")
	if !c.a.OK() {
		return
	}
	run.end = p.end()
	c.checkPage(p, position, label, m)
	if m == markMerged {
		c.open = append(c.open, openRun{label: label, union: p, start: -1})
	}
}

func (c *checker) checkPage(p page, position, label []byte, m mark) {
	require := func(holds bool, broken string) bool { return c.a.Require(holds, c.runs, p.offset, broken) }
	count, key := 0, bytes.Clone(label)
	for items := wire.NewDecoder(c.a.Bytes(c.runs, p.offset, p.size)); items.Left() > 0; count++ {
		start, ahead := items.Offset(), items
		shared, _ := ahead.KeyParts()
		key = items.Key(key)
		keySize := int64(items.Offset() - start)
		colors, ok := colorset.Decode(&c.set, colorlist.Next(&items), c.colorLimit)
		if !require(ok && !items.Failed() && len(colors) <= c.keep && keySize <= c.longestKey, malformedItem) {
			return
		}
		c.position = appendPosition(c.position[:0], key, markKey)
		require((c.found.Keys == 0 || bytes.Compare(c.key, key) < 0) && shared == wire.SharedLen(c.key, key), "keys are out of order")
		require(bytes.Compare(position, c.position) <= 0 && bytes.HasPrefix(key, c.innermost().label), "a key lies beyond its page's positions")
		if m == markMerged {
			c.position = append(c.position[:0], position...)
			continue
		}
		c.key = append(c.key[:0], key...)
		c.found.Keys++
		c.found.Pairs += int64(len(colors))
		c.found.ListBytes += int64(items.Offset()-start) - keySize
	}
	if m.startsLoneItem() {
		require(count == 1 && bytes.Equal(key, label), "a page of one item holds something else")
	}
	c.a.Claim(c.runs, p.offset, p.size, pageRecord, nil)
}

func (c *checker) closeRun() {
	run := *c.innermost()
	c.open = c.open[:len(c.open)-1]
	under := slices.Clone(c.checkCovers(run))
	stored := c.union(run.union.offset, run.union.end())
	c.a.Require(slices.Equal(under, stored), c.runs, run.union.offset, "a merged list is not the union of its run")
}

// eachItem reads the items of a stretch that has been checked, holding few of them at a time.
func (c *checker) eachItem(start, end int64, visit func(offset int64, item []byte, list colorlist.List)) {
	for chunk := int64(scanChunk); start < end && c.a.OK(); {
		data := c.a.Bytes(c.runs, start, min(chunk, end-start))
		used := 0
		for d := wire.NewDecoder(data); d.Left() > 0; used = d.Offset() {
			d.KeyParts()
			list := colorlist.Next(&d)
			if d.Failed() {
				break
			}
			visit(start+int64(used), data[used:d.Offset()], list)
		}
		start += int64(used)
		if used == 0 {
			c.a.Require(chunk < end-start, c.runs, start, malformedItem)
			chunk *= 2
		}
	}
}

func (c *checker) union(start, end int64) []uint32 {
	c.set.Expect(c.colorLimit, end-start)
	c.eachItem(start, end, func(_ int64, _ []byte, list colorlist.List) { c.set.AddList(list) })
	return largest(c.set.Sorted(), c.keep)
}

// checkCovers checks what the bound rests on, that no cover within a run is much larger than its
// answer. It returns the run's union.
func (c *checker) checkCovers(run openRun) []uint32 {
	type subtree struct {
		start, end int64
		colors     int // at least
	}
	walk := trie.Walk[subtree]{
		Join: func(parent, child *subtree) {
			parent.end = child.end
			parent.colors = max(parent.colors, child.colors)
		},
		Close: func(label []byte, _ int, s *subtree) error {
			tooLarge := func() bool { return s.end-s.start > c.coverBytes(int64(s.colors)) }
			if (run.union.size == 0 || len(label) > len(run.label)) && tooLarge() {
				s.colors = len(c.union(s.start, s.end))
				c.a.Require(!tooLarge(), c.runs, s.start, "a cover is too large for its answer")
			}
			return nil
		},
	}
	key := bytes.Clone(run.label)
	c.eachItem(run.start, run.end, func(offset int64, item []byte, _ colorlist.List) {
		d := wire.NewDecoder(item)
		key = d.Key(key)
		_, _ = walk.Advance(key) // Close returns no error
		walk.Push(key, subtree{start: offset, end: offset + int64(len(item))})
	})
	_ = walk.Finish()
	return c.union(run.start, run.end)
}
