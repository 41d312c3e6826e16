package covers

import (
	"context"

	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/extsort"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// A dictionary is two sections.
//
// The first holds runs, end to end without padding: one for each merged node, then the root's.
// A run is the items under its node that are under no deeper merged node, in key order.
//
//	item  a key, or a merged node's label, front-coded against the key before it in key order;
//	      then a color list: the key's own, or the union of all keys under the node
//
// Its parameter is the size of its longest front-coded key.
//
// The second, its directory, is a keytree from positions to the pages that runs are cut into, as
// (offset, size, number of keys before it). A position's label holds the bytes that its page's
// first item shares, so a scan can start at any page.
//
//   - A merged node's item is a page of its own at (label, merged), and so is an item that crosses
//     into the next block, at (key, key).
//   - Other items share pages that lie within one block and may be empty. One starts at the empty
//     position and at each (label, inside), (label, end) and (key, afterKey). Where it grows past
//     a quarter of a block, or a block starts, the next is at (shortest separator, node).
//
// The items that start with prefix p are thus all in the run of the deepest merged node above p,
// between the pages of (p, merged) and (p, end). A search that matches nothing reads no large item.
//
// The keys car {1}, cart {1, 4} and cat {2} make one run, which is one page. The directory maps the
// empty position to (0, 13, 0).
//
//	03 63 61 72  04        shares 0, adds "car"; the one color 1
//	31 74        09 01 02  shares 3, adds "t"; two bytes of gaps
//	21 74        08        shares 2, adds "t"; the one color 2
const (
	directorySuffix = "-directory"
	directoryWidth  = 3
	pagesPerBlock   = 4
)

type page struct{ offset, size, rank int64 }

func pageOf(value keytree.Value) page { return page{value[0], value[1], value[2]} }

func (p page) end() int64 { return p.offset + p.size }

type runWriter struct {
	section   *pager.SectionWriter
	directory *keytree.Writer
	// entries sorts the directory: runs are written children first, not in key order.
	entries    *extsort.Sorter
	longestKey int

	key, position, value []byte
	page                 page // the open page, without its size
	rank                 int64
}

func newRunWriter(file *pager.Writer, name string, memory int) *runWriter {
	return &runWriter{
		section:   file.Section(name),
		directory: keytree.NewWriter(file, name+directorySuffix, directoryWidth),
		entries:   extsort.NewSorter(file.Space(), memory),
	}
}

// begin starts a run, which endPage must end.
func (w *runWriter) begin(label, position []byte, firstRank int64) {
	w.key = append(w.key[:0], label...)
	w.position = append(w.position[:0], position...)
	w.page = page{offset: w.section.Len(), rank: firstRank}
	w.rank = firstRank
}

// add appends an item: a merged node's if mergedKeys is not zero.
func (w *runWriter) add(item []byte, mergedKeys int64) {
	d := wire.NewDecoder(item)
	shared, suffix := d.KeyParts()
	w.key = append(w.key[:shared], suffix...)
	w.longestKey = max(w.longestKey, d.Offset())
	filled, room := int(w.section.Len()-w.page.offset), w.section.Room()
	var after mark
	switch {
	case mergedKeys > 0:
		w.nextPage(w.key, markMerged)
		after = markEnd
	case len(item) > room:
		w.nextPage(w.key, markKey)
		after = markAfterKey
	case filled > 0 && (filled+len(item) > w.section.Payload()/pagesPerBlock || room == w.section.Payload()):
		w.nextPage(w.key[:shared+1], markNode)
	}
	w.section.Append(item)
	w.rank += max(mergedKeys, 1)
	if after != (mark{}) {
		w.nextPage(w.key, after)
	}
}

func (w *runWriter) nextPage(label []byte, m mark) {
	w.endPage()
	w.position = appendPosition(w.position[:0], label, m)
	w.page = page{offset: w.section.Len(), rank: w.rank}
}

func (w *runWriter) endPage() {
	w.value = wire.AppendCount(wire.AppendCount(w.value[:0], w.page.offset), w.section.Len()-w.page.offset)
	w.value = wire.AppendCount(w.value, w.page.rank)
	_ = w.entries.Add(w.position, w.value) // Drain reports it
}

func (w *runWriter) finish(ctx context.Context) error {
	w.section.Params = wire.AppendCount(nil, w.longestKey)
	err := w.entries.Drain(ctx, func(position, value []byte) error {
		d := wire.NewDecoder(value)
		w.directory.Add(position, keytree.Value{d.Count(), d.Count(), d.Count()})
		return nil
	})
	if err != nil {
		return err
	}
	return w.directory.Finish()
}
