package pager

import (
	"context"

	"github.com/tinct/tinct/internal/device"
)

// copyBytes is how much Stream reads at a time. It is a multiple of every block size.
const copyBytes = 4 << 20

// Stream gives write the file's bytes in order, as [Writer.Stream] did. It stops at a block that is damaged.
func (f *File) Stream(ctx context.Context, write func([]byte) error) error {
	size := f.Blocks() * int64(f.blockSize)
	buffer := device.AlignedBuffer(int(min(copyBytes, size)))
	for offset := int64(0); offset < size; offset += copyBytes {
		blocks := buffer[:min(copyBytes, size-offset)]
		if err := f.readSound(ctx, blocks, offset); err != nil {
			return err
		}
		if err := write(blocks); err != nil {
			return err
		}
	}
	return nil
}

// readSound fills a buffer with whole blocks, and checks them.
func (f *File) readSound(ctx context.Context, blocks []byte, offset int64) error {
	f.inUse.RLock()
	defer f.inUse.RUnlock()
	if err := f.closedError(); err != nil {
		return err
	}
	done, err := f.readUpTo(ctx, blocks, offset)
	if err != nil {
		return err
	}
	for start := 0; start < len(blocks); start += f.blockSize {
		number := (offset + int64(start)) / int64(f.blockSize)
		if start+f.blockSize > done {
			return f.corrupt(number, cutShort)
		}
		if !f.sound(blocks[start:][:f.blockSize], number) {
			return f.unsound(ctx, number)
		}
	}
	return nil
}
