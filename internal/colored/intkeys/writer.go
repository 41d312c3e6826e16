package intkeys

import (
	"bytes"
	"context"
	"encoding/binary"
	"math/bits"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colored/recency"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Writer takes the keys in order.
type Writer struct {
	section   *pager.SectionWriter
	directory *keytree.Writer
	ranks     *fusion.TreeWriter
	recency   *recency.Writer
	leaves    int64
	lastStart []byte // of the last leaf, which waits in case the next starts alike

	open    openLeafEntries
	colors  colorlist.Set // of the open leaf
	encoder colorlist.Encoder
	buffer  []byte
}

// openLeafEntries is the leaf being filled. Its keys are encoded last, when their unit is known.
type openLeafEntries struct {
	keys      []uint64
	lists     []byte
	listEnds  []int
	firstRank int64
	continues bool
	unit      uint64 // zero while there is one key
	keyBytes  int
}

// NewWriter adds the sections, with those for the top largest colors of a range unless top is zero. The
// caller must Close it.
func NewWriter(file *pager.Writer, colorLimit int64, top, memory int) *Writer {
	return &Writer{
		section: file.Section(leavesSection), directory: keytree.NewWriter(file, directorySection, 1),
		ranks: fusion.NewTreeWriter(file, ranksSection), recency: recency.NewWriter(file, colorLimit, top, memory),
	}
}

func uvarintSize(n uint64) int { return (bits.Len64(n|1) + 6) / 7 }

// withKey gives the unit and the size of the differences, if a key were added.
func (o *openLeafEntries) withKey(key uint64) (unit uint64, keyBytes int) {
	if len(o.keys) == 0 {
		return 0, 1
	}
	last := key - o.keys[len(o.keys)-1]
	unit = o.unit
	if unit != 1 {
		unit = gcd(unit, last)
	}
	keyBytes = o.keyBytes
	if unit != o.unit {
		keyBytes = 1
		for i := 1; i < len(o.keys); i++ {
			keyBytes += uvarintSize((o.keys[i] - o.keys[i-1]) / unit)
		}
	}
	return unit, keyBytes + uvarintSize(last/unit)
}

func gcd(a, b uint64) uint64 {
	for a != 0 {
		a, b = b%a, a
	}
	return b
}

// Add takes the next key.
func (w *Writer) Add(k keyed.List) error {
	if len(k.Key) != keySize {
		return fault.Invalid("the index has integer keys, and %.40q is not %d bytes long", k.Key, keySize)
	}
	key, o, payload := binary.BigEndian.Uint64(k.Key), &w.open, w.section.Payload()
	for rest := k.Colors; ; {
		unit, keyBytes := o.withKey(key)
		room := payload - mostHeadSize - keyBytes - len(o.lists)
		count, list := len(rest), k.Encoded
		fitsWhole := count == len(k.Colors) && len(list) <= min(room, colorlist.MaxPieceSize)
		if !fitsWhole && room < payload/16 {
			if err := w.closeLeaf(); err != nil {
				return err
			}
			continue
		}
		if !fitsWhole {
			w.buffer, count = w.encoder.AppendPart(w.buffer[:0], rest, room, float64(len(k.Colors))/float64(len(k.Encoded)))
			list = w.buffer
		}
		if len(o.keys) == 0 {
			o.firstRank = k.Rank
			o.continues = len(rest) < len(k.Colors)
		}
		o.unit, o.keyBytes = unit, keyBytes
		o.keys = append(o.keys, key)
		o.lists = append(o.lists, list...)
		o.listEnds = append(o.listEnds, len(o.lists))
		w.colors.Add(rest[:count])
		rest = rest[count:]
		if len(rest) == 0 {
			return nil
		}
		// A leaf has one entry for a key.
		if err := w.closeLeaf(); err != nil {
			return err
		}
	}
}

func (o *openLeafEntries) encode(dst []byte) []byte {
	unit := max(o.unit, 1)
	dst = binary.LittleEndian.AppendUint64(dst, o.keys[0])
	dst = wire.AppendCount(dst, o.firstRank)
	dst = binary.AppendUvarint(dst, unit)
	dst = wire.AppendCount(dst, o.keyBytes+len(o.lists))
	previous, start := o.keys[0], 0
	for i, key := range o.keys {
		dst = binary.AppendUvarint(dst, (key-previous)/unit)
		dst = append(dst, o.lists[start:o.listEnds[i]]...)
		previous, start = key, o.listEnds[i]
	}
	return dst
}

func (w *Writer) closeLeaf() error {
	o := &w.open
	w.buffer = o.encode(w.buffer[:0])
	w.section.Append(w.buffer)
	w.section.Align()
	w.ranks.Set(keyed.BlockStart(o.firstRank, o.continues), uint64(w.leaves))
	if w.leaves > 0 {
		w.noteStart(appendStart(nil, o.keys[0], o.continues))
	}
	*o = openLeafEntries{keys: o.keys[:0], lists: o.lists[:0], listEnds: o.listEnds[:0]}
	colors := w.colors.Sorted()
	w.buffer = w.encoder.AppendShort(w.buffer[:0], colors)
	err := w.recency.Add(keyed.List{Rank: w.leaves, Colors: colors, Encoded: w.buffer})
	w.colors.Reset()
	w.leaves++
	return err
}

// noteStart puts the leaf before in the directory, unless the next starts alike.
func (w *Writer) noteStart(start []byte) {
	if !bytes.Equal(start, w.lastStart) {
		w.directory.Add(w.lastStart, keytree.Value{w.leaves - 1})
	}
	w.lastStart = start
}

// Finish completes the sections.
func (w *Writer) Finish(ctx context.Context) error {
	if len(w.open.keys) > 0 {
		if err := w.closeLeaf(); err != nil {
			return err
		}
	}
	w.directory.Add(w.lastStart, keytree.Value{max(w.leaves-1, 0)})
	if err := w.directory.Finish(); err != nil {
		return err
	}
	if err := w.ranks.Finish(); err != nil {
		return err
	}
	return w.recency.Finish(ctx)
}

// Colors is the number of distinct colors, after Finish.
func (w *Writer) Colors() int64 { return w.recency.Colors() }

// Close waits for any work in the background.
func (w *Writer) Close() { w.recency.Close() }
