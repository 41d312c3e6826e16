package sqlite

import (
	"context"
	"slices"

	"github.com/tinct/tinct/engine"
)

// nameBatch holds the names of some colors. Reading them together takes one round where each alone would take its own.
type nameBatch struct {
	colors []uint32 // rising
	text   []byte
	starts []int // of each name in text, and then the end of the last
}

func (b *nameBatch) find(color uint32) (name []byte, ok bool) {
	i, ok := slices.BinarySearch(b.colors, color)
	if !ok {
		return nil, false
	}
	return b.text[b.starts[i]:b.starts[i+1]], true
}

// read replaces the batch.
func (b *nameBatch) read(ctx context.Context, index *engine.Index, colors []uint32) error {
	rising := slices.Sorted(slices.Values(colors))
	b.colors = b.colors[:0]
	b.text = b.text[:0]
	b.starts = append(b.starts[:0], 0)
	names := index.Names(ctx, slices.Values(rising))
	for name := range names.All() {
		b.colors = append(b.colors, name.Color)
		b.text = append(b.text, name.Text...)
		b.starts = append(b.starts, len(b.text))
	}
	return names.Err()
}
