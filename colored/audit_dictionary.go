package colored

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/tinct/tinct/colored/internal/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

var markNames = map[mark]string{
	markNode: "before", markMerged: "merged node", markInside: "inside", markKey: "at key", markAfterKey: "after key", markEnd: "after",
}

// dictionaryAuditor follows the directory, and so meets the pages of all runs in key order.
type dictionaryAuditor struct {
	*dictionary
	a          *pager.Audit
	colorLimit int64
	keep       int
	found      Summary
	open       []openRun // the root's first
	key        []byte    // the last one
	position   []byte    // of the last item
	set        colorlist.Set
}

type openRun struct {
	label      []byte
	union      page  // the merged node's own item
	start, end int64 // start is -1 before its first page
}

// audit returns what it counted, if it is thorough. Unless keep is zero, lists are cut to so many colors.
func (d *dictionary) audit(a *pager.Audit, colorLimit int64, keep int) Summary {
	if !a.Concerns(d.runs, d.directory.Section()) {
		return Summary{}
	}
	u := &dictionaryAuditor{dictionary: d, a: a, colorLimit: colorLimit, keep: cmp.Or(keep, math.MaxInt), open: []openRun{{start: -1}}}
	d.directory.Audit(a, keytree.Auditor{
		KeyColumns: []string{"position", "label"}, ValueColumns: []string{"page in block", "page bytes", "keys before"},
		Key: func(position []byte) []outline.Cell {
			label, m := splitPosition(nil, position)
			return []outline.Cell{outline.Text(markNames[m]), outline.Key(label)}
		},
		Value: func(v keytree.Value) []outline.Cell {
			return []outline.Cell{outline.Number(d.runs.BlockAt(v[0])), outline.Number(v[1]), outline.Number(v[2])}
		},
		Visit: u.visit,
	})
	// The paper layout's keys have no covers.
	if a.Thorough() && a.Require(len(u.open) == 1, d.directory.Section(), 0, unbalanced) && d.runs.Name != keysSection {
		u.found.Colors = int64(len(u.auditRun(u.open[0])))
	}
	return u.found
}

const unbalanced = "merged nodes do not nest"

func (u *dictionaryAuditor) visit(position []byte, value keytree.Value, at int64) {
	holds := func(ok bool, broken string) bool { return u.a.Require(ok, u.directory.Section(), at, broken) }
	p := page{value[0], value[1], value[2]}
	label, m := splitPosition(nil, position)
	holds(len(position) == 0 || markNames[m] != "" && bytes.Equal(position, appendPosition(nil, label, m)), "a position is malformed")
	run := &u.open[len(u.open)-1]
	if isEnd := m == markEnd; isEnd || m == markInside && len(position) > 0 {
		if !holds(len(u.open) > 1 && bytes.Equal(run.label, label) && (run.start >= 0) == isEnd, unbalanced) {
			return
		}
		if isEnd {
			u.closeRun()
			run = &u.open[len(u.open)-1]
		}
	}
	if run.start < 0 {
		run.start, run.end = p.offset, p.offset
	}
	holds(p.offset == run.end && bytes.HasPrefix(label, run.label), "a page does not continue its run")
	holds(m == markMerged || m == markKey || p.size <= u.runs.RestOfBlock(p.offset), "a shared page crosses into the next block")
	if u.a.Thorough() {
		holds(p.rank == u.found.Keys, "a page has the wrong rank")
		holds(u.position == nil || bytes.Compare(u.position, position) < 0, "a key lies beyond its page's positions")
	}
	if run.end = p.end(); u.a.Touches(u.runs, p.offset, p.size) {
		u.auditPage(p, position, label, m)
	}
	if m == markMerged {
		u.open = append(u.open, openRun{label: label, union: p, start: -1})
	}
}

func (u *dictionaryAuditor) auditPage(p page, position, label []byte, m mark) {
	holds := func(ok bool, broken string) bool { return u.a.Require(ok, u.runs, p.offset, broken) }
	data, run := u.a.Bytes(u.runs, p.offset, p.size), u.open[len(u.open)-1]
	var rows [][]outline.Cell
	count, key := 0, bytes.Clone(label)
	for items := wire.NewDecoder(data); items.Left() > 0; count++ {
		start, ahead := items.Offset(), items
		shared, _ := ahead.KeyParts()
		key = items.Key(key)
		keySize := int64(items.Offset() - start)
		list := colorlist.Next(&items)
		colors, ok := checkedColors(&u.set, list, u.colorLimit)
		if !holds(ok && !items.Failed() && len(colors) <= u.keep && keySize <= u.longestKey, "an item is malformed") {
			return
		}
		if !u.a.Thorough() {
			rows = append(rows, append([]outline.Cell{outline.Key(key)}, listCells(list, colors)...))
			continue
		}
		u.position = appendPosition(u.position[:0], key, markKey)
		holds((u.found.Keys == 0 || bytes.Compare(u.key, key) < 0) && shared == wire.SharedLen(u.key, key), "keys are out of order")
		holds(bytes.Compare(position, u.position) <= 0 && bytes.HasPrefix(key, run.label), "a key lies beyond its page's positions")
		if m == markMerged {
			u.position = append(u.position[:0], position...)
			continue
		}
		u.key = append(u.key[:0], key...)
		u.found.Keys++
		u.found.Pairs += int64(len(colors))
		u.found.ListBytes += int64(items.Offset()-start) - keySize
	}
	holds(m != markMerged && m != markKey || count == 1 && bytes.Equal(key, label), "a page of one item holds something else")
	u.a.Claim(u.runs, p.offset, p.size, "page of a run", func(r *outline.Record) {
		r.Note("run of", outline.Key(run.label))
		r.Note("keys before", outline.Number(p.rank))
		if r.Columns, r.Rows = listColumns("key"), rows; m == markMerged {
			r.Columns[0] = "merged node"
		}
	})
}

func (u *dictionaryAuditor) closeRun() {
	run := u.open[len(u.open)-1]
	if u.open = u.open[:len(u.open)-1]; u.a.Thorough() {
		colors := slices.Clone(u.auditRun(run))
		u.a.Require(slices.Equal(colors, u.union(run.union.offset, run.union.end())), u.runs, run.union.offset, "a merged list is not the union of its run")
	}
}

// eachItem reads the items of a stretch that has been audited, holding few of them at a time.
func (u *dictionaryAuditor) eachItem(start, end int64, visit func(offset int64, item []byte, list colorlist.List)) {
	for chunk := int64(scanChunk); start < end && u.a.OK(); {
		data := u.a.Bytes(u.runs, start, min(chunk, end-start))
		used := 0
		for d := wire.NewDecoder(data); d.Left() > 0; used = d.Offset() {
			d.KeyParts()
			list := colorlist.Next(&d)
			if d.Failed() {
				break
			}
			visit(start+int64(used), data[used:d.Offset()], list)
		}
		if start += int64(used); used == 0 {
			u.a.Require(chunk < end-start, u.runs, start, "an item is malformed")
			chunk *= 2
		}
	}
}

func (u *dictionaryAuditor) union(start, end int64) []uint32 {
	u.set.Expect(u.colorLimit, end-start)
	u.eachItem(start, end, func(_ int64, _ []byte, list colorlist.List) { u.set.AddList(list) })
	return largest(u.set.Sorted(), u.keep)
}

// auditRun checks what the bound rests on, that no cover within a run is much larger than its
// answer. It returns the run's union.
func (u *dictionaryAuditor) auditRun(run openRun) []uint32 {
	type subtree struct {
		start, end int64
		colors     int // at least
	}
	trie := trieWalk[subtree]{
		join: func(parent, child *subtree) { parent.end, parent.colors = child.end, max(parent.colors, child.colors) },
		close: func(label []byte, _ int, s *subtree) error {
			tooLarge := func() bool { return s.end-s.start > u.coverBytes(int64(s.colors)) }
			if (run.union.size == 0 || len(label) > len(run.label)) && tooLarge() {
				s.colors = len(u.union(s.start, s.end))
				u.a.Require(!tooLarge(), u.runs, s.start, "a cover is too large for its answer")
			}
			return nil
		},
	}
	key := bytes.Clone(run.label)
	u.eachItem(run.start, run.end, func(offset int64, item []byte, _ colorlist.List) {
		d := wire.NewDecoder(item)
		key = d.Key(key)
		_, _ = trie.advance(key) // close returns no error
		trie.push(key, subtree{start: offset, end: offset + int64(len(item))})
	})
	_ = trie.finish()
	return u.union(run.start, run.end)
}
