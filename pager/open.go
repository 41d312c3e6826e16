package pager

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"sort"

	"github.com/ncw/directio"

	"github.com/tinct/tinct/internal/fault"
)

// Options says how a file is read.
type Options struct {
	Cache    int64 // the most bytes that the block cache takes
	Resident int64 // the most bytes that Pin keeps
	Buffered bool  // else reads are direct where that works; Mode tells what came of it
}

// Open opens a file or a block device.
func Open(path string, options Options) (*File, error) {
	// Opening a FIFO would block, so look first.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && info.Mode()&os.ModeDevice == 0 {
		return nil, fault.At(path, fmt.Errorf("%w: it is neither a file nor a device", fault.ErrNotIndex))
	}
	plain, err := os.Open(path)
	if err != nil {
		return nil, fault.IO("open the index", err)
	}
	f := &File{path: path, device: preadPool{plain}, closer: plain, mode: "buffered (as asked)"}
	if err := f.start(plain, options); err != nil {
		_ = plain.Close()
		return nil, err
	}
	if !options.Buffered {
		if err := f.goDirect(plain); err != nil {
			f.mode = "buffered (" + err.Error() + ")"
		}
	}
	return f, nil
}

// OpenReader opens the index that source holds. Close leaves source open.
func OpenReader(source io.ReaderAt, options Options) (*File, error) {
	f := &File{device: preadPool{source}, mode: "buffered (an io.ReaderAt)"}
	if err := f.start(source, options); err != nil {
		return nil, err
	}
	return f, nil
}

// goDirect swaps the plain descriptor for a direct one, or says why not.
func (f *File) goDirect(plain *os.File) error {
	if err := checkDirect(plain, f.blockSize); err != nil {
		return err
	}
	direct, err := directio.OpenFile(f.path, os.O_RDONLY, 0)
	if err != nil {
		return errors.New("the file system refuses direct I/O")
	}
	before, errBefore := plain.Stat()
	after, errAfter := direct.Stat()
	if errBefore != nil || errAfter != nil || !os.SameFile(before, after) {
		_ = direct.Close()
		return errors.New("the file was replaced while it was being opened")
	}
	if _, err := direct.ReadAt(alignedBuffer(f.blockSize), (f.Blocks()-1)*int64(f.blockSize)); err != nil {
		_ = direct.Close()
		return errors.New("the device refuses direct reads of one block")
	}
	_ = plain.Close()
	f.device, f.mode = directDevice(direct)
	f.closer, f.direct = direct, true
	return nil
}

func (f *File) start(source io.ReaderAt, options Options) error {
	headerSize, err := f.identify(source)
	if err != nil {
		return err
	}
	f.addSection("header", headerSize, 0, nil)
	r := f.Begin(context.Background())
	defer r.End()
	header, err := r.Read(nil, f.sections[0], 0, headerSize, "header")
	if err != nil {
		return err
	}
	if err := f.decodeHeader(header); err != nil {
		return err
	}
	if err := f.checkLength(source); err != nil {
		return err
	}
	f.pinBudget = options.Resident
	f.cache, err = newCache(options.Cache, f.Payload(), f.Blocks())
	return err
}

// readUpTo reads size bytes, or fewer at the source's end.
func (f *File) readUpTo(source io.ReaderAt, offset int64, size int) ([]byte, error) {
	data := make([]byte, size)
	n, err := source.ReadAt(data, offset)
	if n < size && !errors.Is(err, io.EOF) {
		return nil, fault.At(f.path, fault.IO(fmt.Sprintf("read at byte %d", offset), orShort(err)))
	}
	return data[:n], nil
}

// identify tells an index of a known version from a newer one, a damaged one and a foreign file.
func (f *File) identify(source io.ReaderAt) (headerSize int64, err error) {
	head, err := f.readUpTo(source, 0, fixedHeadSize)
	if err != nil {
		return 0, err
	}
	if !bytes.HasPrefix(head, []byte(magic)) {
		return 0, f.foreignOrDamaged(source)
	}
	if len(head) < fixedHeadSize {
		return 0, f.corrupt(0, cutShort)
	}
	f.blockSize = int(binary.LittleEndian.Uint32(head[blockSizeAt:]))
	headerSize = int64(binary.LittleEndian.Uint32(head[headerSizeAt:]))
	f.salt = binary.LittleEndian.Uint32(head[saltAt:])
	var damage error
	if CheckBlockSize(f.blockSize) != nil || headerSize < fixedHeadSize || headerSize > maxHeaderSize {
		damage = f.corrupt(0, "the block size or the header's size is impossible")
	} else if block, err := f.readUpTo(source, 0, f.blockSize); err != nil {
		return 0, err
	} else if len(block) < f.blockSize {
		damage = f.corrupt(0, cutShort)
	} else if !f.sound(block, 0) {
		damage = f.corrupt(0, badChecksum)
	}
	version := binary.LittleEndian.Uint32(head[versionAt:])
	if version == Version {
		return headerSize, damage
	}
	unknown := fmt.Errorf("%w %d: this release reads version %d", fault.ErrVersion, version, Version)
	if damage != nil {
		// A newer format may frame its blocks otherwise, so the two cannot be told apart.
		return 0, fmt.Errorf("%w, or else %w", damage, unknown)
	}
	return 0, fault.At(f.path, unknown)
}

// foreignOrDamaged looks behind a missing magic number for two blocks whose checksums share a salt.
func (f *File) foreignOrDamaged(source io.ReaderAt) error {
	for size := minBlockSize; size <= maxBlockSize; size *= 2 {
		data, err := f.readUpTo(source, 0, 3*size)
		if err != nil {
			return err
		}
		copy(data, magic)
		// Each is a place among the first three blocks with a number that its block may have had.
		type guess struct{ place, number int }
		guesses := map[uint32]guess{}
		if len(data) >= fixedHeadSize {
			guesses[binary.LittleEndian.Uint32(data[saltAt:])] = guess{-1, -1}
		}
		for place := range len(data) / size {
			for number := range 3 {
				salt := saltOf(data[place*size:][:size], int64(number))
				if other, ok := guesses[salt]; ok && other.place != place && other.number != number {
					return f.corrupt(0, "the magic number is gone")
				}
				guesses[salt] = guess{place, number}
			}
		}
	}
	return fault.At(f.path, fault.ErrNotIndex)
}

// checkLength finds a cut by reading, since neither a device nor an io.ReaderAt has a useful size.
func (f *File) checkLength(source io.ReaderAt) error {
	var failure error
	missing := func(block int) bool {
		last, err := f.readUpTo(source, int64(block+1)*int64(f.blockSize)-1, 1)
		failure = errors.Join(failure, err)
		return len(last) == 0
	}
	if !missing(int(f.Blocks() - 1)) {
		return nil
	}
	first := sort.Search(int(f.Blocks()-1), func(block int) bool { return failure != nil || missing(block) })
	if failure != nil {
		return failure
	}
	return f.corrupt(int64(first), cutShort)
}
