package colored

import (
	"context"
	"math"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// The summary section is empty. Its parameters are the fields of Summary as uvarints, in their order.
// The sections beside it say what the index can answer. It has covers, or in the paper's layout a
// dictionary of keys whose lists are all empty.
const (
	summarySection = "colored"
	coversSection  = "covers"
	keysSection    = "keys"
)

// maxKeys keeps ranks in 32 bits, with one number to spare.
const maxKeys = math.MaxUint32

// Summary counts what an index holds.
type Summary struct {
	Keys, Pairs, Colors int64
	ListBytes           int64 // of the keys' own lists, encoded
	StoredTop           int   // K, or zero
	colorLimit          int64 // every color is below it
}

func (s *Summary) encode() (params []byte) {
	for _, count := range []int64{s.Keys, s.Pairs, s.Colors, s.ListBytes, int64(s.StoredTop), s.colorLimit} {
		params = wire.AppendCount(params, count)
	}
	return params
}

func (s *Summary) decode(d *wire.Decoder) {
	*s = Summary{d.Count(), d.Count(), d.Count(), d.Count(), d.Int(math.MaxInt32), d.Count()}
	if s.Keys > maxKeys || s.colorLimit > 1<<32 || s.Colors > s.colorLimit {
		d.Fail()
	}
}

// Config says what to build.
type Config struct {
	ColorLimit   int64 // every color is below it
	Memory       int
	Range, Paper bool
	Top          int
	Taxonomy     *Taxonomy
	// These two are for the paper's layout, whose points are placed after all else is done.
	ThreeSided layout.Config
	Progress   func(done, total int64)
}

// keyList is a key with its colors, as they are and encoded.
type keyList struct {
	rank   int64
	key    []byte
	colors []uint32
	list   []byte
}

// part is a structure that is built from the keys in order.
type part interface {
	add(k keyList) error
	finish(ctx context.Context) error
	close()
}

// Writer adds the structures for a set of pairs to a file.
type Writer struct {
	section *pager.SectionWriter
	summary Summary
	parts   []part
	colors  func() int64 // how many are distinct, once the parts are finished
	encoder colorlist.Encoder
	list    []byte
}

// NewWriter starts the sections. The caller must Close it.
func NewWriter(file *pager.Writer, config Config) *Writer {
	w := &Writer{section: file.Section(summarySection), summary: Summary{StoredTop: config.Top, colorLimit: config.ColorLimit}}
	// The main structure has half of the memory, and up to four others share the rest.
	half, eighth := config.Memory/2, config.Memory/8
	if config.Top > 0 {
		w.parts = append(w.parts, newTopWriter(file, config, eighth))
	}
	if config.Taxonomy != nil {
		w.parts = append(w.parts, newTaxonomyWriter(file, config, eighth))
	}
	if config.Paper {
		keys, prefixes, points := newKeysWriter(file, eighth), newPrefixTableWriter(file, half), newReductionWriter(file, config)
		w.parts, w.colors = append(w.parts, keys, prefixes, points), func() int64 { return points.colors }
		return w
	}
	covers := newCoverWriter(file, coversSection, config.ColorLimit, half)
	w.parts, w.colors = append(w.parts, covers), func() int64 { return covers.colors }
	if config.Range {
		w.parts = append(w.parts, newRecencyWriter(file, config.ColorLimit, eighth))
	}
	return w
}

// Add takes the keys in rising order, each with its distinct colors in rising order.
func (w *Writer) Add(key []byte, colors []uint32) error {
	if w.summary.Keys == maxKeys {
		return fault.Invalid("an index holds at most %d keys", w.summary.Keys)
	}
	w.list = w.encoder.Append(w.list[:0], colors)
	for _, p := range w.parts {
		if err := p.add(keyList{w.summary.Keys, key, colors, w.list}); err != nil {
			return err
		}
	}
	w.summary.Keys++
	w.summary.Pairs += int64(len(colors))
	w.summary.ListBytes += int64(len(w.list))
	return nil
}

// Finish completes the sections.
func (w *Writer) Finish(ctx context.Context) error {
	for _, p := range w.parts {
		if err := p.finish(ctx); err != nil {
			return err
		}
	}
	w.summary.Colors = w.colors()
	w.section.Params = w.summary.encode()
	return nil
}

// Close waits for any work in the background.
func (w *Writer) Close() {
	for _, p := range w.parts {
		p.close()
	}
}
