package covers

import (
	"context"
	"math"
	"unicode/utf8"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/trie"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// slack is how many times the bytes of its union a cover may take before the union is stored.
// Less makes the index larger, and more makes short prefixes slower.
const slack = 2.5

func withSlack(bytes int64) int64 { return int64(slack * float64(bytes)) }

const scanChunk = 64 << 10

// Writer chooses the merged nodes. A key's cover is its own item, and a node's cover is its
// children's covers end to end, so the covers of all open nodes form one stack.
type Writer struct {
	runs       *runWriter
	colorLimit int64
	trie       trie.Walk[cover]
	// pending is the stack. A record is an item, led by the number of keys under it if it is a
	// merged node's and by zero if it is a key's.
	pending *scratch.Spool
	keys    int64
	keep    int   // unions are cut to so many of their largest colors
	colors  int64 // in the root's union, after Finish

	firstLetters bool

	largest      []uint32
	encoder      colorlist.Encoder
	union        colorlist.Set
	item, record []byte
}

// cover is the end of the stack, from start on.
type cover struct {
	start     int64
	items     int
	bytes     int64 // of its items
	shared    int   // what its first item shares with the key before
	firstRank int64
	unionSize int64 // the largest encoded union known within it
}

// NewWriter adds a dictionary's sections to a file. The caller must Close it.
func NewWriter(file *pager.Writer, name string, colorLimit int64, memory int) *Writer {
	w := &Writer{
		runs: newRunWriter(file, name, memory/2), colorLimit: colorLimit, keep: math.MaxInt, pending: file.Space().Spool(memory / 4),
	}
	w.trie.Close = w.mergeIfWorthIt
	w.trie.Join = func(parent, child *cover) {
		parent.items += child.items
		parent.bytes += child.bytes
		parent.unionSize = max(parent.unionSize, child.unionSize)
	}
	return w
}

// Add takes the next key. It needs only Key and Encoded.
func (w *Writer) Add(k keyed.List) error {
	key, list := k.Key, k.Encoded
	shared, err := w.trie.Advance(key)
	if err != nil {
		return err
	}
	w.item = append(wire.AppendKey(w.item[:0], key, shared), list...)
	w.trie.Push(key, cover{
		start: w.pending.Len(), items: 1, bytes: int64(len(w.item)), shared: shared, firstRank: w.keys, unionSize: int64(len(list)),
	})
	w.pushItem(0)
	w.keys++
	return nil
}

func (w *Writer) pushItem(mergedKeys int64) {
	w.record = append(wire.AppendCount(w.record[:0], mergedKeys), w.item...)
	w.pending.AppendRecord(w.record)
}

// MergeFirstLetters has the writer merge the node of a first character even where the bound does not
// call for it, once its cover is large. A search box asks for such a prefix at the start of every
// word, and one list is entered with far fewer reads than hundreds.
func (w *Writer) MergeFirstLetters() { w.firstLetters = true }

const largeFirstLetter = 128 << 10

func (w *Writer) isLargeFirstLetter(label []byte, parentDepth int, c *cover) bool {
	if !w.firstLetters || c.bytes <= largeFirstLetter || c.items == 1 || !utf8.FullRune(label) {
		return false
	}
	_, size := utf8.DecodeRune(label)
	return parentDepth < size
}

func (w *Writer) mergeIfWorthIt(label []byte, parentDepth int, c *cover) error {
	forced := w.isLargeFirstLetter(label, parentDepth, c)
	if !forced && c.bytes <= max(int64(w.runs.section.Payload()), withSlack(c.unionSize)) {
		return nil
	}
	if err := w.uniteFrom(c.start); err != nil {
		return err
	}
	w.item = wire.AppendKey(w.item[:0], label, c.shared)
	keySize := len(w.item)
	w.item = w.appendUnion(w.item)
	c.unionSize = int64(len(w.item) - keySize)
	if !forced && c.bytes <= withSlack(int64(len(w.item))) {
		return nil
	}
	if err := w.writeRun(label, appendPosition(nil, label, markInside), c); err != nil {
		return err
	}
	w.pending.Truncate(c.start)
	w.pushItem(w.keys - c.firstRank)
	c.items = 1
	c.bytes = int64(len(w.item))
	return nil
}

func (w *Writer) eachItem(start int64, visit func(item []byte, mergedKeys int64)) error {
	for scanner := w.pending.Scan(start, w.pending.Len(), scanChunk); !scanner.Done(); {
		record, err := scanner.Record()
		if err != nil {
			return err
		}
		d := wire.NewDecoder(record)
		mergedKeys := d.Count()
		visit(d.Take(d.Left()), mergedKeys)
	}
	return nil
}

func (w *Writer) uniteFrom(start int64) error {
	w.union.Expect(w.colorLimit, w.pending.Len()-start)
	return w.eachItem(start, func(item []byte, _ int64) {
		d := wire.NewDecoder(item)
		d.KeyParts()
		w.union.AddList(colorlist.Next(&d))
	})
}

func (w *Writer) appendUnion(dst []byte) []byte {
	if w.keep == math.MaxInt {
		return w.encoder.AppendSet(dst, &w.union)
	}
	w.largest = w.union.AppendLargest(w.largest[:0], w.keep)
	return w.encoder.Append(dst, w.largest)
}

func (w *Writer) writeRun(label, position []byte, c *cover) error {
	w.runs.begin(label, position, c.firstRank)
	defer w.runs.endPage()
	return w.eachItem(c.start, w.runs.add)
}

// Finish writes what is left as the root's run.
func (w *Writer) Finish(ctx context.Context) error {
	defer w.pending.Release()
	if err := w.trie.Finish(); err != nil {
		return err
	}
	if err := w.uniteFrom(0); err != nil {
		return err
	}
	w.colors = int64(w.union.Count())
	if err := w.writeRun(nil, nil, &cover{}); err != nil {
		return err
	}
	return w.runs.finish(ctx)
}

// Colors is the number of distinct colors, after Finish.
func (w *Writer) Colors() int64 { return w.colors }

// Close waits for any work in the background.
func (w *Writer) Close() { w.runs.entries.Close() }
