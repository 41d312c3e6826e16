package colored

import (
	"context"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// keysWriter writes a dictionary of one run whose lists are all empty, which serves for ranks.
type keysWriter struct {
	runs      *runWriter
	emptyList []byte
	item      []byte
}

func newKeysWriter(file *pager.Writer, memory int) *keysWriter {
	return &keysWriter{runs: newRunWriter(file, keysSection, memory), emptyList: new(colorlist.Encoder).Append(nil, nil)}
}

func (w *keysWriter) add(k keyList) error {
	w.item = append(wire.AppendKey(w.item[:0], k.key, wire.SharedLen(w.runs.key, k.key)), w.emptyList...)
	w.runs.add(w.item, 0)
	return nil
}

func (w *keysWriter) finish(ctx context.Context) error {
	w.runs.endPage()
	return w.runs.finish(ctx)
}

func (w *keysWriter) close() { w.runs.entries.Close() }
