// Package tinct runs this project's engine, through the API that an embedder has.
package tinct

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/bench/internal/corpus"
	"github.com/tinct/tinct/bench/internal/text"
	"github.com/tinct/tinct/engine"
)

const (
	fileName = "index.tinct"
	memory   = 256 << 20
)

type configuration struct {
	name  string
	cache int64
}

// Cold is tinct with no cache: every query reads the device.
func Cold() text.Engine { return configuration{name: "tinct, no cache"} }

// Warm is tinct with a cache that holds all the blocks the queries need.
func Warm() text.Engine { return configuration{name: "tinct, warm cache", cache: memory} }

func (c configuration) Label() text.Label { return text.Label{Name: c.name, Index: "tinct"} }

func (configuration) Build(ctx context.Context, c corpus.Corpus, dir string) (time.Duration, error) {
	start := time.Now()
	builder, err := engine.NewTextBuilder(filepath.Join(dir, fileName), engine.BuildOptions{Memory: memory})
	if err != nil {
		return 0, err
	}
	err = c.Each(ctx, func(_ uint32, name, body []byte) error {
		return builder.Add(string(name), bytes.NewReader(body))
	})
	if err == nil {
		err = builder.Finish(ctx)
	}
	err = errors.Join(err, builder.Close())
	return time.Since(start), err
}

func (c configuration) Open(_ context.Context, dir string) (text.Searcher, error) {
	path := filepath.Join(dir, fileName)
	index, err := engine.Open(path, engine.Options{Memory: c.cache})
	if err != nil {
		return nil, err
	}
	s := &searcher{index: index, cached: c.cache > 0}
	if !s.cached && index.Info().Direct {
		if s.floor, err = openFloor(path); err != nil {
			return nil, errors.Join(err, index.Close())
		}
	}
	return s, nil
}

type searcher struct {
	index  *engine.Index
	cached bool
	floor  *floor
}

// Warm repeats the queries until a pass reads nothing, as the cache admits blocks in the background.
func (s *searcher) Warm(ctx context.Context, queries []text.Query) error {
	const patience = 100
	for range patience {
		var blocks int64
		for _, query := range queries {
			_, stats, err := s.search(ctx, query)
			if err != nil {
				return err
			}
			blocks += stats.Blocks
		}
		if blocks == 0 || !s.cached {
			return nil
		}
	}
	return fmt.Errorf("the cache still misses after %d passes over the queries", patience)
}

func (s *searcher) Time(ctx context.Context, queries []text.Query) ([]text.Sample, error) {
	samples := make([]text.Sample, len(queries))
	for i, query := range queries {
		start := time.Now()
		answer, stats, err := s.search(ctx, query)
		samples[i].Elapsed = time.Since(start)
		if err != nil {
			return nil, err
		}
		if s.cached {
			continue
		}
		cost := &text.DeviceCost{Blocks: stats.Blocks, Requests: stats.Reads, Rounds: stats.Rounds}
		if s.floor != nil {
			// Taken right after the query, so that a device that drifts does so for both.
			if cost.Floor, err = s.floor.time(min(stats.Bytes, int64(answer.GetSerializedSizeInBytes()))); err != nil {
				return nil, err
			}
		}
		samples[i].Device = cost
	}
	return samples, nil
}

func (s *searcher) Answer(ctx context.Context, query text.Query) (*roaring.Bitmap, error) {
	answer, _, err := s.search(ctx, query)
	return answer, err
}

func (s *searcher) search(ctx context.Context, query text.Query) (*roaring.Bitmap, engine.Stats, error) {
	return s.index.Prefix(ctx, []byte(query.Prefix))
}

func (s *searcher) Close() error {
	err := s.index.Close()
	if s.floor != nil {
		err = errors.Join(err, s.floor.file.Close())
	}
	return err
}
