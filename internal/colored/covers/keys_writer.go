package covers

import (
	"context"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// KeysWriter writes a dictionary of one run whose lists are all empty, which serves for ranks.
type KeysWriter struct {
	runs      *runWriter
	emptyList []byte
	item      []byte
}

// NewKeysWriter adds the sections of a dictionary for OpenKeys. The caller must Close it.
func NewKeysWriter(file *pager.Writer, name string, memory int) *KeysWriter {
	return &KeysWriter{runs: newRunWriter(file, name, memory), emptyList: new(colorlist.Encoder).Append(nil, nil)}
}

// Add takes the next key.
func (w *KeysWriter) Add(k keyed.List) error {
	w.item = append(wire.AppendKey(w.item[:0], k.Key, wire.SharedLen(w.runs.key, k.Key)), w.emptyList...)
	w.runs.add(w.item, 0)
	return nil
}

// Finish completes the sections.
func (w *KeysWriter) Finish(ctx context.Context) error {
	w.runs.endPage()
	return w.runs.finish(ctx)
}

// Close waits for any work in the background.
func (w *KeysWriter) Close() { w.runs.entries.Close() }
