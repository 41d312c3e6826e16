package colored

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/tinct/tinct/colored/internal/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Audit walks the index. names may be nil.
func (ix *Index) Audit(a *pager.Audit, names *Names) {
	found, want := ix.covers.audit(a, ix.colorLimit, 0), ix.Summary
	if ix.IsPaper() {
		want = Summary{Keys: ix.Keys, ListBytes: ix.Keys}
		ix.prefixes.audit(a, ix.Keys)
		ix.points.audit(a, ix.Summary)
	}
	if want.StoredTop, want.colorLimit = 0, 0; a.Thorough() {
		a.Require(found == want, ix.covers.runs, 0, "the header miscounts the keys, the pairs or the colors")
	}
	if ix.tops != nil {
		ix.tops.audit(a, ix.colorLimit, ix.StoredTop)
	}
	if ix.recency != nil {
		ix.recency.audit(a, ix.Summary)
	}
	if ix.taxonomy != nil {
		ix.taxonomy.audit(a, ix.colorLimit)
	}
	if names != nil {
		a.Require(names.count == ix.colorLimit, names.names, 0, "there is not one name for each color")
		names.audit(a)
	}
}

// listCells shows a list, under listColumns.
func listCells(list colorlist.List, colors []uint32) []outline.Cell {
	const shown = 6
	text := strings.Trim(fmt.Sprint(colors[:min(len(colors), shown)]), "[]")
	if len(colors) > shown {
		text += " ..."
	}
	return []outline.Cell{outline.Text(list.Codec()), outline.Number(len(colors)), outline.Text(text)}
}

func listColumns(first string) []string { return []string{first, "codec", "colors", "first colors"} }

// checkedColors decodes a list into set, and reports whether it is well formed.
func checkedColors(set *colorlist.Set, list colorlist.List, colorLimit int64) (colors []uint32, ok bool) {
	set.Expect(colorLimit, 0)
	ok = set.AddList(list)
	colors = set.Sorted()
	return colors, ok && (colorLimit > 0 || len(colors) == 0)
}

func (n *Names) audit(a *pager.Audit) {
	if !a.Concerns(n.names, n.offsets) {
		return
	}
	var end int64
	for group := int64(0); group*offsetSize < n.offsets.Size && a.OK(); group++ {
		start := end
		end = int64(wire.Word(a.Bytes(n.offsets, group*offsetSize, offsetSize), 0))
		a.Claim(n.offsets, group*offsetSize, offsetSize, "name offset", func(r *outline.Record) {
			r.Note("first color", outline.Number(min(group*namesPerGroup, n.count)))
			r.Note("offset", outline.Number(end))
		})
		if group > 0 && a.Touches(n.names, start, end-start) {
			n.auditGroup(a, (group-1)*namesPerGroup, start, end)
		}
	}
}

func (n *Names) auditGroup(a *pager.Audit, first, start, end int64) {
	data := a.Bytes(n.names, start, end-start)
	each := func(visit func(color int64, name []byte)) bool {
		d, name := wire.NewDecoder(data), []byte(nil)
		for color := first; color < min(first+namesPerGroup, n.count); color++ {
			name = d.Key(name)
			visit(color, name)
		}
		return !d.Failed() && d.Left() == 0
	}
	a.Require(each(func(int64, []byte) {}), n.names, start, "a group of names is malformed")
	a.Claim(n.names, start, end-start, "names", func(r *outline.Record) {
		r.Head("color", "name")
		each(func(color int64, name []byte) { r.Row(outline.Number(color), outline.Text(string(name))) })
	})
}

func (t *prefixTable) audit(a *pager.Audit, keys int64) {
	a.Claim(t.keys, 0, t.keys.Size, "keys end to end", nil)
	payload := int64(t.table.Payload())
	for block := range t.table.Blocks() {
		if !a.Touches(t.table, block*payload, payload) {
			continue
		}
		data := a.Bytes(t.table, block*payload, payload)
		if !a.OK() {
			return
		}
		fields, ok := bucketEntries(data)
		var entries []prefixEntry
		for last := uint64(0); len(fields) > 0; fields = fields[prefixEntrySize:] {
			e := prefixEntryIn(fields)
			ok = ok && e.hash >= last && e.hash/t.width == uint64(block) && e.First < e.End && e.End <= keys &&
				e.length <= e.common && int64(e.common) <= min(t.longestKey, t.keys.Size-e.keyOffset)
			entries, last = append(entries, e), e.hash
		}
		a.Require(ok, t.table, block*payload, "an entry is out of order, out of range or in the wrong block")
		a.Claim(t.table, block*payload, int64(2+len(entries)*prefixEntrySize), "hash block", func(r *outline.Record) {
			r.Head("hash", "prefix", "common length", "first rank", "end rank")
			for _, e := range entries {
				r.Row(outline.Text(fmt.Sprintf("%016x", e.hash)), outline.Key(a.Bytes(t.keys, e.keyOffset, int64(e.length))),
					outline.Number(e.common), outline.Number(e.First), outline.Number(e.End))
			}
		})
	}
}

func (p *reduction) audit(a *pager.Audit, s Summary) {
	var last uint64
	a.ClaimTable(p.counts, pairCountSize, "pair counts", func(rank int64, entry []byte) {
		count := binary.LittleEndian.Uint64(entry)
		a.Require(count >= last && (rank > 0 || count == 0), p.counts, p.countOffset(rank), "the counts do not rise from zero")
		last = count
	}, func(r *outline.Record, rank int64, entry []byte) {
		r.Head("rank", "pairs before it")
		r.Row(outline.Number(rank), outline.Number(binary.LittleEndian.Uint64(entry)))
	})
	if a.Thorough() {
		a.Require(p.counts.Size == p.countOffset(s.Keys)+pairCountSize && int64(last) == s.Pairs && p.points.Count() == s.Pairs,
			p.counts, 0, "the header miscounts the keys, the pairs or the colors")
	}
	if highest := p.points.Audit(a); a.Thorough() {
		a.Require(s.Pairs == 0 || highest < uint64(s.colorLimit), p.counts, 0, "a point has an id that is no color")
	}
}

func (t *taxonomyIndex) audit(a *pager.Audit, colorLimit int64) {
	t.covers.audit(a, colorLimit, 0)
	if !a.Concerns(t.nodes, t.names.Section()) {
		return
	}
	isNode, parents := map[page]bool{}, []page(nil)
	t.names.Audit(a, keytree.Auditor{
		KeyColumns: []string{"term"}, ValueColumns: []string{"node in block"},
		Key:   func(key []byte) []outline.Cell { return []outline.Cell{outline.Text(string(key[min(len(key), 1):]))} },
		Value: func(v keytree.Value) []outline.Cell { return []outline.Cell{outline.Number(t.nodes.BlockAt(v[0]))} },
		Visit: func(key []byte, v keytree.Value, _ int64) {
			offset, size := v[0], v[1]
			if len(key) == 0 || !a.Touches(t.nodes, offset, size) {
				return
			}
			n, ok := decodeTaxonomyNode(a.Bytes(t.nodes, offset, size))
			for _, parent := range n.parents {
				ok = ok && parent.size > 0 && parent.end() <= offset
			}
			isNode[page{offset: offset, size: size}], parents = true, append(parents, n.parents...)
			a.Require(ok, t.nodes, offset, "a node is malformed, or comes before a parent")
			a.Claim(t.nodes, offset, size, "taxonomy node", func(r *outline.Record) {
				r.Note("term", outline.Text(string(n.name)))
				r.Note("path", outline.Text(fmt.Sprintf("%x", n.path)))
				r.Note("colors under it", outline.Number(n.colors))
				r.Note("parents", outline.Number(len(n.parents)))
			})
		},
	})
	for _, p := range parents {
		a.Require(isNode[p] || !a.Thorough(), t.nodes, p.offset, "a parent is no node")
	}
}
