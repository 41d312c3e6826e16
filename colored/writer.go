package colored

import (
	"context"

	inner "github.com/tinct/tinct/internal/colored"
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
}

// Taxonomy is a graph, and which keys' colors are each node's own.
type Taxonomy struct {
	*taxonomy.Graph
	// Keys and Prefixes lead from a key, or from the start of keys, to the nodes that have them.
	Keys, Prefixes map[string][]*taxonomy.Node
}

// Writer adds the structures for a set of pairs to a file.
type Writer struct{ inner *inner.Writer }

// NewWriter starts the sections. The caller must Close it.
func NewWriter(file *pager.Writer, config Config) *Writer {
	return &Writer{inner.NewWriter(file, inner.Config{
		ColorLimit: config.ColorLimit, Memory: config.Memory, Range: config.Range, Paper: config.Paper, Top: config.Top,
		Taxonomy: (*inner.Taxonomy)(config.Taxonomy), ThreeSided: config.ThreeSided, Progress: config.Progress,
	})}
}

// Add takes the keys in rising order, each with its distinct colors in rising order.
func (w *Writer) Add(key []byte, colors []uint32) error { return w.inner.Add(key, colors) }

// Finish completes the sections.
func (w *Writer) Finish(ctx context.Context) error { return w.inner.Finish(ctx) }

// Close waits for any work in the background.
func (w *Writer) Close() { w.inner.Close() }
