package fusion

import (
	"encoding/binary"

	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// A tree's section holds pages, each a map within one block: the leaves in key order, then each
// level above them. An inner page maps its children's first keys to their offsets plus one.
// The parameters are a uvarint count of levels, then the uvarint offset of each one's first page, the
// leaves first. The last is the root. A lookup that finds no key on some level gives zero.
//
// A tree of the one entry {10: 1} is the page 01 0a 01 00 00, with the parameters 01 00.
const (
	spoolMemory = 64 << 10
	entrySize   = 16
	// maxPageSize keeps the root of a tree of large blocks small enough to pin.
	maxPageSize = 16 << 10
)

// TreeWriter builds a Tree.
type TreeWriter struct {
	space   *scratch.Space
	section *pager.SectionWriter
	last    []Entry // held back, in case its key comes again

	page            []Entry
	lowest, highest Entry
	pages           *scratch.Spool // an entry for each page of the level being written
	starts          []int64
	buffer          []byte
}

// NewTreeWriter adds a section for a tree.
func NewTreeWriter(file *pager.Writer, name string) *TreeWriter {
	return &TreeWriter{space: file.Space(), section: file.Section(name), pages: file.Space().Spool(spoolMemory)}
}

// Set takes keys in rising order. A key that repeats keeps its last value.
func (w *TreeWriter) Set(key, value uint64) {
	if len(w.last) > 0 && w.last[0].Key != key {
		w.add(w.last[0])
	}
	w.last = append(w.last[:0], Entry{key, value})
}

func (w *TreeWriter) add(e Entry) {
	w.lowest.Value = min(w.lowest.Value, e.Value)
	w.highest = Entry{e.Key, max(w.highest.Value, e.Value)}
	grown := shapeOf(len(w.page)+1, w.lowest, w.highest)
	if len(w.page) > 0 && maxHeadSize+grown.fieldBytes() > min(w.section.Payload(), maxPageSize) {
		w.flush()
	}
	if len(w.page) == 0 {
		w.lowest, w.highest = e, e
	}
	w.page = append(w.page, e)
}

func (w *TreeWriter) flush() {
	w.buffer = Append(w.buffer[:0], w.page)
	offset := w.section.Place(w.buffer)
	if w.pages.Len() == 0 {
		w.starts = append(w.starts, offset)
	}
	entry := binary.LittleEndian.AppendUint64(w.buffer[:0], w.lowest.Key)
	entry = binary.LittleEndian.AppendUint64(entry, uint64(offset+1))
	w.pages.Append(entry)
	w.page = w.page[:0]
}

// Finish writes the levels above the leaves.
func (w *TreeWriter) Finish() error {
	for _, e := range w.last {
		w.add(e)
	}
	w.flush()
	for w.pages.Len() > entrySize {
		if err := w.writeLevelAbove(); err != nil {
			return err
		}
	}
	w.section.Resident(w.starts...)
	w.section.Params = wire.AppendCount(nil, len(w.starts))
	for _, start := range w.starts {
		w.section.Params = wire.AppendCount(w.section.Params, start)
	}
	return nil
}

func (w *TreeWriter) writeLevelAbove() error {
	below := w.pages
	w.pages = w.space.Spool(spoolMemory)
	for scanner := below.Scan(0, below.Len(), spoolMemory); !scanner.Done(); {
		entry, err := scanner.Take(entrySize)
		if err != nil {
			return err
		}
		w.add(Entry{wire.Word(entry, 0), wire.Word(entry, 8)})
	}
	below.Release()
	w.flush()
	return nil
}

// Tree is an open tree. It is safe for concurrent use.
type Tree struct {
	section *pager.Section
	starts  []int64 // of each level, the leaves first
}

// OpenTree opens a tree, and pins as many upper levels as the file allows.
func OpenTree(file *pager.File, r *pager.Reader, name string) (*Tree, error) {
	section, err := file.Section(name)
	if err != nil {
		return nil, err
	}
	t := &Tree{section: section}
	err = section.Params(func(d *wire.Decoder) {
		for range d.Int(64) {
			t.starts = append(t.starts, d.Count())
		}
		if len(t.starts) == 0 {
			d.Fail()
		}
	})
	if err != nil {
		return nil, err
	}
	return t, r.Pin(section, t.starts...)
}

// Height is the number of levels.
func (t *Tree) Height() int { return len(t.starts) }

// SearchBlocks is the most blocks that one probe reads.
func (t *Tree) SearchBlocks() (blocks int64) {
	for _, start := range t.starts {
		if !t.section.Pinned(start) {
			blocks++
		}
	}
	return blocks
}

// pageSpan is how many bytes to read for the page at an offset, since its size is not stored.
func (t *Tree) pageSpan(offset int64) int64 { return min(t.section.RestOfBlock(offset), maxPageSize) }

// Probe is one search. It keeps a buffer, and can be used again.
type Probe struct {
	Key, Value uint64
	page       []byte
}

// Floor gives each probe the value of the greatest key that is at most its own, or zero if there
// is none. The probes share rounds.
func (t *Tree) Floor(r *pager.Reader, probes []Probe, purpose string) error {
	// Until the leaves, a probe's value is the offset of its next page plus one.
	for i := range probes {
		probes[i].Value = uint64(t.starts[len(t.starts)-1]) + 1
	}
	for range t.starts {
		for i := range probes {
			if p := &probes[i]; p.Value > 0 {
				offset := int64(p.Value - 1)
				p.page = r.Want(p.page, t.section, offset, t.pageSpan(offset), purpose)
			}
		}
		if err := r.Fetch(); err != nil {
			return err
		}
		for i := range probes {
			p := &probes[i]
			if p.Value == 0 {
				continue
			}
			d := wire.NewDecoder(p.page)
			m := Next(&d)
			if d.Failed() {
				return t.section.Corrupt(int64(p.Value-1), "a page is malformed")
			}
			p.Value = m.Floor(p.Key)
		}
	}
	return nil
}
