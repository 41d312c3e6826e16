package tinct

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"time"

	"github.com/ncw/directio"
)

const pageSize = 4096

// floor times the least that any index on this device could do: a single direct read.
type floor struct {
	file   *os.File
	pages  int64
	buffer []byte
}

func openFloor(path string) (*floor, error) {
	file, err := directio.OpenFile(path, os.O_RDONLY, 0)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &floor{file: file, pages: info.Size() / pageSize}, nil
}

// time reads the whole pages that hold size bytes, from a random place in the file.
func (f *floor) time(size int64) (time.Duration, error) {
	pages := min(max(1, (size+pageSize-1)/pageSize), f.pages)
	length := int(pages * pageSize)
	if length > len(f.buffer) {
		f.buffer = directio.AlignedBlock(length)
	}
	offset := rand.Int64N(f.pages-pages+1) * pageSize
	start := time.Now()
	if _, err := f.file.ReadAt(f.buffer[:length], offset); err != nil {
		return 0, fmt.Errorf("raw read of %d bytes at %d: %w", length, offset, err)
	}
	return time.Since(start), nil
}
