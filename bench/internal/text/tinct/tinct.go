// Package tinct runs this project's engine, through the API that an embedder has.
package tinct

import (
	"bytes"
	"context"
	"errors"
	"path/filepath"
	"time"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/text"
	"github.com/tinct/tinct/engine"
)

// FileName is that of the index in its folder.
const FileName = "index.tinct"

const memory = 256 << 20

// Layout is a way to build the index.
type Layout struct {
	Name    string
	Options engine.BuildOptions
}

// Plain has no build option.
var Plain = Layout{Name: "tinct"}

type configuration struct {
	Layout
	mode  string
	cache int64
	call  call
}

// Cold is tinct with no cache: every query reads the device.
func (l Layout) Cold() text.Engine { return l.cold() }

// ColdWithoutFloor is Cold with no raw read between two queries, as a collection is timed.
func (l Layout) ColdWithoutFloor() text.Engine { return withoutFloor{l.cold()} }

func (l Layout) cold() configuration { return configuration{l, "no cache", 0, bitmapCall} }

type withoutFloor struct{ configuration }

func (w withoutFloor) Open(_ context.Context, dir string) (text.Searcher, error) { return w.open(dir) }

// Warm is tinct with a cache that holds all the blocks the queries need.
func (l Layout) Warm() text.Engine { return configuration{l, "warm cache", memory, bitmapCall} }

// Fill is Warm with one answer that each client reuses.
func (l Layout) Fill() text.Engine { return configuration{l, "warm, `Fill`", memory, fillCall} }

// Count is Warm with answers that are only counted.
func (l Layout) Count() text.Engine { return configuration{l, "warm, `Count`", memory, countCall} }

func (c configuration) Label() text.Label {
	return text.Label{Name: c.Name + ", " + c.mode, Index: c.Name}
}

func (c configuration) Build(ctx context.Context, documents corpus.Corpus, dir string) (time.Duration, error) {
	start := time.Now()
	build := buildText
	if documents.Verbatim {
		build = buildPairs
	}
	c.Options.Memory = memory
	err := build(ctx, documents, filepath.Join(dir, FileName), c.Options)
	return time.Since(start), err
}

func buildText(ctx context.Context, c corpus.Corpus, path string, options engine.BuildOptions) error {
	builder, err := engine.NewTextBuilder(path, options)
	if err != nil {
		return err
	}
	err = c.Each(ctx, func(_ uint32, name, body []byte) error {
		return builder.Add(string(name), bytes.NewReader(body))
	})
	if err != nil {
		return errors.Join(err, builder.Close())
	}
	return errors.Join(builder.Finish(ctx), builder.Close())
}

func buildPairs(ctx context.Context, c corpus.Corpus, path string, options engine.BuildOptions) error {
	builder, err := engine.NewPairBuilder(path, options)
	if err != nil {
		return err
	}
	err = c.Each(ctx, func(id uint32, _, keys []byte) error {
		for key := range bytes.FieldsSeq(keys) {
			if err := builder.Add(key, id); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return errors.Join(err, builder.Close())
	}
	return errors.Join(builder.Finish(ctx), builder.Close())
}

func (c configuration) Open(_ context.Context, dir string) (text.Searcher, error) {
	s, err := c.open(dir)
	if err != nil {
		return nil, err
	}
	if !s.cached && s.index.Info().Direct {
		s.floor, err = openFloor(filepath.Join(dir, FileName))
		if err != nil {
			return nil, errors.Join(err, s.index.Close())
		}
	}
	return s, nil
}

func (c configuration) open(dir string) (*searcher, error) {
	index, err := engine.Open(filepath.Join(dir, FileName), engine.Options{Memory: c.cache})
	if err != nil {
		return nil, err
	}
	return newSearcher(index, c.cache > 0, c.call), nil
}
