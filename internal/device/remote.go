package device

import "context"

// Remote is a device behind a network. A request costs so much there that the pager spares those it can.
type Remote interface {
	Device
	// Size is the number of bytes, which the first read has told.
	Size() int64
	// CheckUnchanged fails if another file has taken the place of the one that was first read, or if that cannot
	// be found out. A block with a bad checksum is damaged only if this passes.
	CheckUnchanged(ctx context.Context) error
}
