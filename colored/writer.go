package colored

import (
	"context"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// The summary section is empty. Its parameters are the uvarint counts of keys, pairs and distinct
// colors, and a number that every color is below.
const (
	summarySection = "colored"
	coversSection  = "covers"
)

// Config says what to build.
type Config struct {
	ColorLimit int64 // every color is below it
	Memory     int
}

// Writer adds the structures for a set of pairs to a file.
type Writer struct {
	section *pager.SectionWriter
	summary Summary
	covers  *coverWriter
	encoder colorlist.Encoder
	list    []byte
}

// NewWriter starts the sections. The caller must Close it.
func NewWriter(file *pager.Writer, config Config) *Writer {
	return &Writer{
		section: file.Section(summarySection),
		summary: Summary{colorLimit: config.ColorLimit},
		covers:  newCoverWriter(file, coversSection, config.ColorLimit, config.Memory),
	}
}

// Add takes the keys in rising order, each with its distinct colors in rising order.
func (w *Writer) Add(key []byte, colors []uint32) error {
	w.summary.Keys++
	w.summary.Pairs += int64(len(colors))
	w.list = w.encoder.Append(w.list[:0], colors)
	return w.covers.add(key, w.list)
}

// Finish completes the sections.
func (w *Writer) Finish(ctx context.Context) (err error) {
	w.summary.Colors, err = w.covers.finish(ctx)
	for _, count := range []int64{w.summary.Keys, w.summary.Pairs, w.summary.Colors, w.summary.colorLimit} {
		w.section.Params = wire.AppendCount(w.section.Params, count)
	}
	return err
}

// Close waits for any work in the background.
func (w *Writer) Close() { w.covers.runs.entries.Close() }
