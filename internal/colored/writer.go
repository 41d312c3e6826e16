package colored

import (
	"context"

	"github.com/tinct/tinct/internal/colored/covers"
	"github.com/tinct/tinct/internal/colored/intkeys"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/paper"
	"github.com/tinct/tinct/internal/colored/recency"
	"github.com/tinct/tinct/internal/colored/relaxation"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/taxonomy"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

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
	// Words says that the keys are the words of a text, so that a single letter is a common prefix.
	Words bool
	// IntKeys says that every key is 8 bytes long. With Range, such keys have a layout of their own.
	IntKeys bool
}

// Taxonomy is a graph, and which keys' colors are each node's own.
type Taxonomy struct {
	*taxonomy.Graph
	// Keys and Prefixes lead from a key, or from the start of keys, to the nodes that have them.
	Keys, Prefixes map[string][]*taxonomy.Node
}

// part is a structure that is built from the keys in order.
type part interface {
	Add(k keyed.List) error
	Finish(ctx context.Context) error
	Close()
}

// Writer adds the structures for a set of pairs to a file.
type Writer struct {
	section  *pager.SectionWriter
	summary  Summary
	parts    []part
	colors   func() int64 // how many are distinct, once the parts are finished
	encoder  colorlist.Encoder
	list     []byte
	listsAll bool // some part needs each key's colors as a slice
	largest  []uint32
}

// NewWriter starts the sections. The caller must Close it.
func NewWriter(file *pager.Writer, config Config) *Writer {
	w := &Writer{section: file.Section(summarySection), summary: Summary{StoredTop: config.Top, colorLimit: config.ColorLimit}}
	w.listsAll = config.Range || config.Paper
	// The main structure has half of the memory, and up to four others share the rest.
	half, eighth := config.Memory/2, config.Memory/8
	integers := config.IntKeys && config.Range && !config.Paper
	if config.Top > 0 && !integers {
		w.parts = append(w.parts, covers.NewTopWriter(file, config.Top, !config.Paper, config.ColorLimit, eighth))
	}
	if config.Taxonomy != nil {
		w.parts = append(w.parts, relaxation.NewWriter(file, (*relaxation.Taxonomy)(config.Taxonomy), config.ColorLimit, eighth))
	}
	if integers {
		main := intkeys.NewWriter(file, config.ColorLimit, config.Top, eighth)
		w.parts = append(w.parts, main)
		w.colors = main.Colors
		return w
	}
	if config.Paper {
		main := paper.NewWriter(file, paper.Config{
			ColorLimit: config.ColorLimit, KeysMemory: eighth, TableMemory: half, ThreeSided: config.ThreeSided, Progress: config.Progress,
		})
		w.parts = append(w.parts, main)
		w.colors = main.Colors
		return w
	}
	main := covers.NewWriter(file, coversSection, config.ColorLimit, half)
	if config.Words {
		main.MergeFirstLetters()
	}
	w.parts = append(w.parts, main)
	w.colors = main.Colors
	if config.Range {
		w.parts = append(w.parts, recency.NewWriter(file, config.ColorLimit, config.Top, eighth))
	}
	return w
}

// Add takes the keys in rising order, each with its distinct colors in rising order.
func (w *Writer) Add(key []byte, colors []uint32) error {
	w.list = w.encoder.Append(w.list[:0], colors)
	return w.add(key, colors, len(colors))
}

// AddSet is Add for colors that may be too many to list.
func (w *Writer) AddSet(key []byte, colors *colorlist.Set) error {
	if w.listsAll {
		return w.Add(key, colors.Sorted())
	}
	w.list = w.encoder.AppendSet(w.list[:0], colors)
	w.largest = colors.AppendLargest(w.largest[:0], w.summary.StoredTop)
	return w.add(key, w.largest, colors.Count())
}

// add takes a key whose count colors are encoded in w.list, with as many of them as the parts need.
func (w *Writer) add(key []byte, colors []uint32, count int) error {
	if w.summary.Keys == maxKeys {
		return fault.Invalid("an index holds at most %d keys", w.summary.Keys)
	}
	for _, p := range w.parts {
		if err := p.Add(keyed.List{Rank: w.summary.Keys, Key: key, Colors: colors, Encoded: w.list}); err != nil {
			return err
		}
	}
	w.summary.Keys++
	w.summary.Pairs += int64(count)
	w.summary.ListBytes += int64(len(w.list))
	return nil
}

// Finish completes the sections.
func (w *Writer) Finish(ctx context.Context) error {
	for _, p := range w.parts {
		if err := p.Finish(ctx); err != nil {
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
		p.Close()
	}
}
