package keytree

import (
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

const (
	innerWidth  = 2
	spoolMemory = 64 << 10
)

// Writer builds a tree from keys in rising order, the first of which must be empty.
type Writer struct {
	space    *scratch.Space
	section  *pager.SectionWriter
	width    int
	node     nodeWriter
	children *scratch.Spool // of the level being written: each node's first key, offset and size
	nodes    int
	levels   []level
	current  level
}

// level is where one level's nodes lie.
type level struct {
	start, end int64
	largest    int64 // the size of its largest node
}

func (l level) holds(offset, size int64) bool {
	return offset >= l.start && offset+size <= l.end && size <= l.largest
}

// NewWriter adds a section for a tree whose values have width numbers.
func NewWriter(file *pager.Writer, name string, width int) *Writer {
	return &Writer{
		space: file.Space(), section: file.Section(name), width: width,
		node: nodeWriter{width: width}, children: file.Space().Spool(spoolMemory),
	}
}

// Add appends an entry.
func (w *Writer) Add(key []byte, value Value) {
	for !w.node.add(key, value, min(w.section.Payload(), maxNodeSize)) {
		w.flush()
	}
}

func (w *Writer) flush() {
	node := w.node.finish()
	offset := w.section.Place(node)
	w.nodes++
	if w.nodes == 1 {
		w.current = level{start: offset}
	}
	w.current.end = w.section.Len()
	w.current.largest = max(w.current.largest, int64(len(node)))
	w.children.AppendRecord(wire.AppendCount(wire.AppendCount(wire.AppendBytes(nil, w.node.firstKey), offset), len(node)))
}

// Finish writes the levels above the leaves.
func (w *Writer) Finish() error {
	for {
		w.flush()
		w.levels = append(w.levels, w.current)
		if w.nodes == 1 {
			break
		}
		below := w.children
		w.children = w.space.Spool(spoolMemory)
		w.nodes = 0
		w.node.width = innerWidth
		for scanner := below.Scan(0, below.Len(), spoolMemory); !scanner.Done(); {
			record, err := scanner.Record()
			if err != nil {
				return err
			}
			d := wire.NewDecoder(record)
			w.Add(d.Bytes(), Value{d.Count(), d.Count()})
		}
		below.Release()
	}
	params := wire.AppendCount(nil, len(w.levels))
	var starts []int64
	for _, l := range w.levels {
		params = wire.AppendCount(wire.AppendCount(wire.AppendCount(params, l.start), l.end), l.largest)
		starts = append(starts, l.start)
	}
	w.section.Params = params
	w.section.Resident(starts...)
	return nil
}
