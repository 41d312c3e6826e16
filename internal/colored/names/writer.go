package names

import (
	"encoding/binary"

	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// The names section holds the colors' names in color order, front-coded in groups of 64 that each
// start afresh. Its parameter is the number of names. The offsets section has a uint64 for the start of each
// group, and one for the end of the last. The names ann, anna and bob have the offsets 0 and 10:
//
//	03 61 6e 6e  shares 0, adds "ann"
//	31 61        shares 3, adds "a"
//	03 62 6f 62  shares 0, adds "bob"
const (
	namesSection       = "names"
	nameOffsetsSection = "name-offsets"
	namesPerGroup      = 64
	offsetSize         = 8
)

// Writer stores names as they come, in color order. It holds one group of them.
type Writer struct {
	names, offsets  *pager.SectionWriter
	count           int64
	group, previous []byte
}

// NewWriter starts the sections.
func NewWriter(file *pager.Writer) *Writer {
	w := &Writer{names: file.Section(namesSection), offsets: file.Section(nameOffsetsSection)}
	w.appendOffset()
	return w
}

// Add stores the name of the next color.
func (w *Writer) Add(name []byte) {
	shared := wire.SharedLen(w.previous, name)
	w.group = wire.AppendKey(w.group, name, shared)
	w.previous = append(w.previous[:shared], name[shared:]...)
	w.count++
	if w.count%namesPerGroup == 0 {
		w.endGroup()
	}
}

// Finish completes the sections.
func (w *Writer) Finish() {
	if w.count%namesPerGroup != 0 {
		w.endGroup()
	}
	w.names.Params = wire.AppendCount(nil, w.count)
}

func (w *Writer) endGroup() {
	w.names.Append(w.group)
	w.appendOffset()
	w.group = w.group[:0]
	w.previous = w.previous[:0]
}

func (w *Writer) appendOffset() {
	w.offsets.Append(binary.LittleEndian.AppendUint64(w.group[:0], uint64(w.names.Len())))
}
