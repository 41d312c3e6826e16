package pager

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sort"

	"github.com/tinct/tinct/internal/blockcache"
	"github.com/tinct/tinct/internal/device"
	"github.com/tinct/tinct/internal/fault"
)

// Options says how a file is read.
type Options struct {
	Cache    int64 // the most bytes that the block cache takes
	Resident int64 // the most bytes that Pin keeps
	Buffered bool  // else reads are direct where that works; Mode tells what came of it
	// Shared, if set, takes the place of a cache of the file's own. The files that share it have one
	// block size, and leave it open.
	Shared blockcache.Shared
	Costs  Costs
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
	ctx := context.Background()
	f, err := OpenDevice(ctx, path, device.Plain{Source: plain}, options)
	if err != nil {
		_ = plain.Close()
		return nil, err
	}
	f.closer = plain
	f.mode = "buffered (as asked)"
	if !options.Buffered {
		f.goDirect(ctx, plain)
	}
	return f, nil
}

// goDirect swaps the plain descriptor for a direct one, or notes why not.
func (f *File) goDirect(ctx context.Context, plain *os.File) {
	direct, err := device.OpenDirect(ctx, plain, f.blockSize, (f.Blocks()-1)*int64(f.blockSize))
	if err != nil {
		f.mode = "buffered (" + err.Error() + ")"
		return
	}
	_ = plain.Close()
	f.device = direct
	f.closer = direct
	f.direct = true
	f.mode = direct.Mode()
}

// OpenReader opens the index that source holds. Close leaves source open.
func OpenReader(source io.ReaderAt, options Options) (*File, error) {
	return OpenDevice(context.Background(), "", device.Plain{Source: source}, options)
}

// OpenDevice opens the index that source holds. Errors call it by name. Close leaves source open.
func OpenDevice(ctx context.Context, name string, source device.Device, options Options) (*File, error) {
	f := &File{path: name, device: source, mode: "buffered (an io.ReaderAt)", pinBudget: options.Resident}
	head := &fileHead{file: f, firstRead: firstReadSize}
	if _, isRemote := source.(device.Remote); isRemote {
		f.mode = "remote (ranges over HTTP)"
		// Reading as far as any front goes is cheaper than a second round trip.
		head.firstRead += min(frontSize, options.Resident, options.Costs.bytesIn(options.Costs.Round))
	}
	if err := f.readHeader(ctx, head); err != nil {
		return nil, err
	}
	f.prices = options.Costs.prices(f.blockSize)
	if err := f.checkLength(ctx, head); err != nil {
		return nil, err
	}
	if err := f.pinFront(ctx, head); err != nil {
		return nil, err
	}
	if err := f.attachCache(options); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *File) readHeader(ctx context.Context, head *fileHead) error {
	size, err := head.identify(ctx)
	if err != nil {
		return err
	}
	section := &Section{Name: "header", Size: size}
	f.addSection(section)
	if err := head.extendOver(ctx, section); err != nil {
		return err
	}
	header, err := head.contents(section)
	if err != nil {
		return err
	}
	return f.decodeSectionTable(header)
}

// checkLength finds a cut by reading, since neither a block device nor an io.ReaderAt has a useful size.
func (f *File) checkLength(ctx context.Context, head *fileHead) error {
	if remote, ok := f.device.(device.Remote); ok {
		if whole := remote.Size() / int64(f.blockSize); whole < f.Blocks() {
			return f.corrupt(whole, cutShort)
		}
		return nil
	}
	var failure error
	missing := func(block int) bool {
		end := int64(block+1) * int64(f.blockSize)
		if end <= int64(len(head.data)) || head.ended {
			return end > int64(len(head.data))
		}
		n, err := f.readUpTo(ctx, make([]byte, 1), end-1)
		failure = errors.Join(failure, err)
		return n == 0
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

func (f *File) attachCache(options Options) (err error) {
	f.firstKey = blockcache.NewKeys(f.Blocks())
	shared := blockcache.Of(options.Shared)
	if shared == nil {
		f.ownsCache = true
		f.cache, err = blockcache.New(options.Cache, f.Payload(), f.Blocks())
		return err
	}
	if shared.Payload() != f.Payload() {
		return fault.At(f.path, fault.Invalid("its blocks of %d bytes do not fit a cache of blocks of %d", f.blockSize, shared.Payload()+checksumSize))
	}
	f.cache = shared
	return nil
}
