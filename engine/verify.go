package engine

import (
	"context"

	"github.com/tinct/tinct/pager"
)

// Verify reads the whole file from the device. It checks every checksum, the order of keys and
// points, that pointers are in range, that blocks are as full as the bounds assume, and that every
// block belongs to some structure. The first fault is an [ErrCorrupt].
func (ix *Index) Verify(ctx context.Context) error {
	return ix.file.Verify(ctx, func(a *pager.Audit) {
		if ix.points != nil {
			ix.points.Audit(a)
		} else {
			ix.colored.Audit(a, ix.names)
		}
	})
}
