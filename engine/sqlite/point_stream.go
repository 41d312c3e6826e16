package sqlite

import (
	"context"

	"github.com/tinct/tinct/engine"
)

// pointStream lets SQLite pull the points that a scan pushes. It is not an iter.Pull, which ends the program if
// a goroutine that is locked to its thread starts it and another, such as one of database/sql, stops it.
type pointStream struct {
	batches chan []engine.Point
	cancel  context.CancelFunc
	err     error // set before batches is closed
}

func streamPoints(ctx context.Context, index *engine.Index, x1, x2, y int64) *pointStream {
	// Each step of a statement may have another interrupt context, so it is next that watches them.
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	s := &pointStream{batches: make(chan []engine.Point), cancel: cancel}
	go func() {
		defer close(s.batches)
		s.err = s.send(ctx, index.Points(ctx, x1, x2, y))
	}()
	return s
}

func (s *pointStream) send(ctx context.Context, points *engine.Scan[engine.Point]) error {
	batch := make([]engine.Point, 0, firstBatch)
	for point := range points.All() {
		batch = append(batch, point)
		if len(batch) < cap(batch) {
			continue
		}
		s.batches <- batch
		if err := ctx.Err(); err != nil {
			return err
		}
		batch = make([]engine.Point, 0, min(2*len(batch), largestBatch))
	}
	if len(batch) > 0 {
		s.batches <- batch
	}
	return points.Err()
}

// next gives no points at the end.
func (s *pointStream) next(ctx context.Context) ([]engine.Point, error) {
	select {
	case batch, ok := <-s.batches:
		if !ok {
			return nil, s.err
		}
		return batch, ctx.Err()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// stop returns when the scan has ended, so that its snapshot can be closed.
func (s *pointStream) stop() {
	s.cancel()
	for range s.batches {
	}
}
