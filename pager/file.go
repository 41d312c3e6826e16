package pager

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/wire"
)

// File is an open index file. It is safe for concurrent use.
type File struct {
	path      string
	blockSize int
	salt      uint32
	sections  []*Section // the header is the first
	device    device
	direct    bool
	mode      string
	closer    io.Closer // nil when the caller owns the source
	cache     *cache    // nil when there is none
	pinBudget int64

	// inUse is held for reading while the device or the cache is in use, but never while a
	// caller's code runs, so that Close cannot wait for its own caller.
	inUse  sync.RWMutex
	closed atomic.Bool
}

// Section is a string of bytes laid over consecutive blocks.
type Section struct {
	Name       string
	Size       int64
	Padding    int64 // the bytes of Size that only keep records within blocks
	FirstBlock int64
	params     []byte
	file       *File
	pinned     []byte // the section's end
}

func (f *File) addSection(name string, size, padding int64, params []byte) {
	f.sections = append(f.sections, &Section{Name: name, Size: size, Padding: padding, FirstBlock: f.Blocks(), params: params, file: f})
}

// BlockSize is the number of bytes in a block.
func (f *File) BlockSize() int { return f.blockSize }

// Payload is the number of section bytes in a block.
func (f *File) Payload() int { return f.blockSize - checksumSize }

// Blocks is the number of blocks in the file.
func (f *File) Blocks() int64 {
	if len(f.sections) == 0 {
		return 0
	}
	last := f.sections[len(f.sections)-1]
	return last.FirstBlock + last.Blocks()
}

// Mode says whether reads bypass the system's cache, and in words how they are made.
func (f *File) Mode() (direct bool, description string) { return f.direct, f.mode }

// Sections lists the header and the sections in file order.
func (f *File) Sections() []*Section { return f.sections }

// Has reports whether the file has a section of this name.
func (f *File) Has(name string) bool {
	_, err := f.Section(name)
	return err == nil
}

// Section finds a section that the file must have.
func (f *File) Section(name string) (*Section, error) {
	for _, s := range f.sections {
		if s.Name == name {
			return s, nil
		}
	}
	return nil, f.corrupt(0, "section "+name+" is missing")
}

// Close waits for the reads in flight, and makes later ones fail with ErrClosed.
func (f *File) Close() error {
	f.inUse.Lock()
	defer f.inUse.Unlock()
	if f.closed.Swap(true) {
		return nil
	}
	if f.cache != nil {
		f.cache.close()
	}
	if f.closer != nil {
		if err := f.closer.Close(); err != nil {
			return fault.IO("close the index", err)
		}
	}
	return nil
}

func (f *File) corrupt(block int64, reason string) error {
	return &fault.CorruptError{Path: f.path, Block: block, Reason: reason}
}

// Payload is the number of section bytes in a block.
func (s *Section) Payload() int { return s.file.Payload() }

// Blocks is the number of blocks that the section takes.
func (s *Section) Blocks() int64 { return blocksFor(s.Size, s.Payload()) }

// BlockAt is the number in the file of the block that holds an offset.
func (s *Section) BlockAt(offset int64) int64 { return s.FirstBlock + offset/int64(s.Payload()) }

// Params hands the section's parameters to decode, which must consume them all.
func (s *Section) Params(decode func(d *wire.Decoder)) error {
	d := wire.NewDecoder(s.params)
	if decode(&d); d.Failed() || d.Left() > 0 {
		return s.file.corrupt(0, "the parameters of section "+s.Name+" are malformed")
	}
	return nil
}

// Corrupt reports damage that a decoder found at an offset.
func (s *Section) Corrupt(offset int64, format string, args ...any) error {
	block := min(s.BlockAt(max(min(offset, s.Size-1), 0)), s.file.Blocks()-1)
	return s.file.corrupt(block, s.Name+": "+fmt.Sprintf(format, args...))
}

// RestOfBlock is the number of the section's bytes from an offset to the end of its block.
func (s *Section) RestOfBlock(offset int64) int64 {
	return min(int64(s.Payload())-offset%int64(s.Payload()), s.Size-offset)
}
