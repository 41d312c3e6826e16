package pager

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tinct/tinct/internal/device"
	"github.com/tinct/tinct/internal/fault"
)

// firstReadSize holds any header, and the whole front of a small file.
const firstReadSize = 128 << 10

// fileHead is the first bytes of a file that is being opened, as the device gave them.
type fileHead struct {
	file      *File
	firstRead int64
	data      []byte
	ended     bool // the file has no more
}

// extend reads on until the head has size bytes, or the file ends.
func (h *fileHead) extend(ctx context.Context, size int64) error {
	missing := int(size) - len(h.data)
	if missing <= 0 || h.ended {
		return nil
	}
	h.data = slices.Grow(h.data, missing)
	n, err := h.file.readUpTo(ctx, h.data[len(h.data):size], int64(len(h.data)))
	h.data = h.data[:len(h.data)+n]
	h.ended = n < missing
	return err
}

func (h *fileHead) extendOver(ctx context.Context, s *Section) error {
	return h.extend(ctx, (s.FirstBlock+s.Blocks())*int64(h.file.blockSize))
}

// readUpTo fills buffer, or less of it at the file's end.
func (f *File) readUpTo(ctx context.Context, buffer []byte, offset int64) (int, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	requests := []device.Request{{Device: f.device, Buffer: buffer, Offset: offset}}
	device.Read(ctx, requests)
	q := requests[0]
	if q.Err != nil && !q.PastEnd() {
		return 0, f.failedRead(ctx, fmt.Sprintf("read at byte %d", offset), q.Err)
	}
	return q.Done, nil
}

// payload checks a block that the head has been extended over.
func (h *fileHead) payload(number int64) ([]byte, error) {
	f := h.file
	if (number+1)*int64(f.blockSize) > int64(len(h.data)) {
		return nil, f.corrupt(number, cutShort)
	}
	block := h.data[number*int64(f.blockSize):][:f.blockSize]
	if !f.sound(block, number) {
		return nil, f.corrupt(number, badChecksum)
	}
	return block[:f.Payload()], nil
}

// contents copies out a section that the head has been extended over.
func (h *fileHead) contents(s *Section) ([]byte, error) {
	data := make([]byte, s.Size)
	for i := range s.Blocks() {
		payload, err := h.payload(s.FirstBlock + i)
		if err != nil {
			return nil, err
		}
		copy(data[i*int64(len(payload)):], payload)
	}
	return data, nil
}

// identify tells an index of a known version from a newer one, a damaged one and a foreign file.
// It fills in the file's version, block size and salt.
func (h *fileHead) identify(ctx context.Context) (headerSize int64, err error) {
	f := h.file
	if err := h.extend(ctx, h.firstRead); err != nil {
		return 0, err
	}
	if !bytes.HasPrefix(h.data, []byte(magic)) {
		return 0, h.foreignOrDamaged(ctx)
	}
	if len(h.data) < fixedHeadSize {
		return 0, f.corrupt(0, cutShort)
	}
	f.version = binary.LittleEndian.Uint32(h.data[versionAt:])
	f.blockSize = int(binary.LittleEndian.Uint32(h.data[blockSizeAt:]))
	f.salt = binary.LittleEndian.Uint32(h.data[saltAt:])
	headerSize = int64(binary.LittleEndian.Uint32(h.data[headerSizeAt:]))
	if CheckBlockSize(f.blockSize) != nil || headerSize < fixedHeadSize || headerSize > maxHeaderSize {
		return 0, f.checkVersion(f.corrupt(0, "the block size or the header's size is impossible"))
	}
	if err := h.extend(ctx, int64(f.blockSize)); err != nil {
		return 0, err
	}
	_, damage := h.payload(0)
	return headerSize, f.checkVersion(damage)
}

// checkVersion adds to what is wrong with the first block, if anything is.
func (f *File) checkVersion(damage error) error {
	if 1 <= f.version && f.version <= Version {
		return damage
	}
	unknown := fmt.Errorf("%w %d: this release reads versions 1 to %d", fault.ErrVersion, f.version, Version)
	if damage != nil {
		// A newer format may frame its blocks otherwise, so the two cannot be told apart.
		return fmt.Errorf("%w, or else %w", damage, unknown)
	}
	return fault.At(f.path, unknown)
}

// foreignOrDamaged says why the magic number is missing.
func (h *fileHead) foreignOrDamaged(ctx context.Context) error {
	const blocks = 3
	if err := h.extend(ctx, blocks*maxBlockSize); err != nil {
		return err
	}
	copy(h.data, magic)
	for size := minBlockSize; size <= maxBlockSize; size *= 2 {
		if shareASalt(h.data[:min(len(h.data), blocks*size)], size, blocks) {
			return h.file.corrupt(0, "the magic number is gone")
		}
	}
	return fault.At(h.file.path, fault.ErrNotIndex)
}

// shareASalt reports whether two of the first blocks, or one and the header, have the same salt,
// in whatever order the blocks were first written. Those of a foreign file do not.
func shareASalt(data []byte, blockSize, blocks int) bool {
	type guess struct{ place, number int }
	guesses := map[uint32]guess{}
	if len(data) >= fixedHeadSize {
		guesses[binary.LittleEndian.Uint32(data[saltAt:])] = guess{-1, -1}
	}
	for place := range len(data) / blockSize {
		for number := range blocks {
			salt := saltOf(data[place*blockSize:][:blockSize], int64(number))
			if other, ok := guesses[salt]; ok && other.place != place && other.number != number {
				return true
			}
			guesses[salt] = guess{place, number}
		}
	}
	return false
}
