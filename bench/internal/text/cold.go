package text

import (
	"context"
	"errors"
	"fmt"

	"github.com/tinct/tinct/bench/internal/measure"
	"github.com/tinct/tinct/bench/internal/system"
)

// ErrNotCold means that a query did not reach the device although its index had been evicted.
var ErrNotCold = errors.New("a cold query read nothing from the device; the work folder must be on a disk")

// ColdEngine is a peer that can also be made to answer from the device.
type ColdEngine interface {
	Engine
	// OpenCold opens the index in the way that suits it best when it is not in RAM.
	OpenCold(ctx context.Context, dir string) (ColdSearcher, error)
}

// ColdSearcher is an open index that can let go of its files' pages.
type ColdSearcher interface {
	Searcher
	// Forget drops the pages that the engine has cached or mapped.
	Forget() error
	// Process is the id of the process that reads the files.
	Process() int
}

// Cold is a peer whose files are evicted from the page cache before each query. Its code stays warm.
func Cold(engine ColdEngine) Engine { return cold{engine} }

type cold struct{ ColdEngine }

func (c cold) Label() Label {
	label := c.ColdEngine.Label()
	label.Name += ", cold"
	return label
}

func (c cold) Open(ctx context.Context, dir string) (Searcher, error) {
	if err := system.Flush(dir); err != nil {
		return nil, err
	}
	searcher, err := c.OpenCold(ctx, dir)
	return coldSearcher{searcher, dir}, err
}

type coldSearcher struct {
	ColdSearcher
	dir string
}

func (s coldSearcher) Time(ctx context.Context, queries []Query) ([]measure.Sample, error) {
	return TimeEach(ctx, queries, func(query Query) (measure.Sample, error) {
		if err := errors.Join(s.Forget(), system.Evict(s.dir)); err != nil {
			return measure.Sample{}, err
		}
		before, beforeErr := system.DeviceBytes(s.Process())
		samples, timeErr := s.ColdSearcher.Time(ctx, []Query{query})
		after, afterErr := system.DeviceBytes(s.Process())
		if err := errors.Join(beforeErr, timeErr, afterErr); err != nil {
			return measure.Sample{}, err
		}
		if after == before {
			return measure.Sample{}, fmt.Errorf("%s: %w", query, ErrNotCold)
		}
		return measure.Sample{Elapsed: samples[0].Elapsed, Blocks: (after - before) / 4096}, nil
	})
}
