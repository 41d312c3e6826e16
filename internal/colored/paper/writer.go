package paper

import (
	"context"

	"github.com/tinct/tinct/internal/colored/covers"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// Config says what to build.
type Config struct {
	ColorLimit              int64 // every color is below it
	KeysMemory, TableMemory int
	ThreeSided              layout.Config
	Progress                func(done, total int64) // of placing the points, which comes last
}

// Writer writes the dictionary of keys, the prefix table and the reduction.
type Writer struct {
	keys      *covers.KeysWriter
	prefixes  *prefixTableWriter
	reduction *reductionWriter
}

// NewWriter adds the sections to a file. The caller must Close it.
func NewWriter(file *pager.Writer, config Config) *Writer {
	return &Writer{
		keys:      covers.NewKeysWriter(file, keysSection, config.KeysMemory),
		prefixes:  newPrefixTableWriter(file, config.TableMemory),
		reduction: newReductionWriter(file, config),
	}
}

// Add takes the next key.
func (w *Writer) Add(k keyed.List) error {
	if err := w.keys.Add(k); err != nil {
		return err
	}
	if err := w.prefixes.add(k); err != nil {
		return err
	}
	return w.reduction.add(k)
}

// Finish completes the sections.
func (w *Writer) Finish(ctx context.Context) error {
	if err := w.keys.Finish(ctx); err != nil {
		return err
	}
	if err := w.prefixes.finish(ctx); err != nil {
		return err
	}
	return w.reduction.finish(ctx)
}

// Colors is the number of distinct colors.
func (w *Writer) Colors() int64 { return w.reduction.colors }

// Close waits for any work in the background.
func (w *Writer) Close() {
	w.keys.Close()
	w.prefixes.close()
}
