package engine

import (
	"cmp"
	"context"

	"github.com/tinct/tinct/internal/extsort"
	"github.com/tinct/tinct/internal/fault"
)

// PairBuilder makes an index of (key, color) pairs. They may come in any order, and a repeated
// pair counts once. Keys are compared byte for byte. It is not safe for concurrent use.
//
// A pair that is refused with [ErrInvalid] leaves the build as it was. Any other error ends it.
type PairBuilder struct{ b *coloredBuild }

// NewPairBuilder starts an index at path. A file that is there stays until Finish succeeds.
func NewPairBuilder(path string, options BuildOptions) (*PairBuilder, error) {
	b, err := newColoredBuild(path, options, kindPairs, func() extsort.Split {
		return func(key []byte, emit func([]byte)) { emit(key) }
	})
	if err != nil {
		return nil, err
	}
	return &PairBuilder{b}, nil
}

func mixedColors() error {
	return fault.Invalid("the colors of an index are all numbers (Add) or all names (AddNamed)")
}

// Add adds a pair whose color is a number, which is kept as given. It copies key.
func (p *PairBuilder) Add(key []byte, color uint32) error {
	b := p.b
	if err := cmp.Or(b.err, checkLength("key", key)); err != nil {
		return err
	}
	if b.names.len() > 0 {
		return mixedColors()
	}
	b.colorLimit = max(b.colorLimit, int64(color)+1)
	return b.fail(b.pairs.Add(key, color))
}

// AddNamed adds a pair whose color is a name. It copies both. Finish numbers the names from 0 in
// byte order, and [Index.Names] turns the numbers back. Until then the names are held in memory.
func (p *PairBuilder) AddNamed(key, name []byte) error {
	b := p.b
	if err := cmp.Or(b.err, checkLength("key", key)); err != nil {
		return err
	}
	if b.colorLimit > 0 {
		return mixedColors()
	}
	color, err := b.names.intern(name)
	if err != nil {
		return err
	}
	return b.fail(b.pairs.Add(key, color))
}

// Finish writes the index and puts it at the path in one step. It ends the build either way.
func (p *PairBuilder) Finish(ctx context.Context) error { return p.b.finish(ctx) }

// Close discards an unfinished build with its temp files. After Finish it does nothing.
func (p *PairBuilder) Close() error { return p.b.close() }
