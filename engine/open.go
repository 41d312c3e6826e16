package engine

import (
	"cmp"
	"context"
	"io"

	"github.com/tinct/tinct/engine/internal/bridge"
	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/pager"
)

const defaultResident = 1 << 20

// Options configures an open index. The zero value reads the device for every query.
type Options struct {
	// Memory is the most bytes that the block cache takes, its bookkeeping included. Zero means no cache.
	Memory int64
	// Buffered reads through the operating system's cache. Without it reads are direct wherever
	// that works; [Info] tells which it is.
	Buffered bool
	// Resident is the most bytes of directories that Open reads and keeps, beside the cache. Zero means
	// 1 MiB. Each level of a directory that does not fit costs a query one more round.
	Resident int64
	// Device says what reads cost, and so which of them are joined. The zero value is [SSD].
	Device Device
}

// Index is an open index file, or a snapshot of a collection. It is safe for concurrent use, and goes on
// reading the file that it opened if a build replaces that.
type Index struct {
	file *pager.File
	meta meta
	own  *segment.File // the file's structures
	read pager.Options

	// Queries ask the view. In a snapshot of a collection that has the segments, and the index's own
	// file is an empty one that says how they were built.
	view     *segment.View
	snapshot *snapshot // nil for a file
}

// Open opens an index file, or a block device that one was copied onto.
func Open(path string, options Options) (*Index, error) {
	return open(context.Background(), options, func(o pager.Options) (*pager.File, error) { return pager.Open(path, o) })
}

// OpenReader opens the index that source holds from offset 0. Source must allow concurrent
// calls, as [io.ReaderAt] says, and stays open after Close.
func OpenReader(source io.ReaderAt, options Options) (*Index, error) {
	if source == nil {
		return nil, fault.Invalid("the reader is nil")
	}
	return open(context.Background(), options, func(o pager.Options) (*pager.File, error) { return pager.OpenReader(source, o) })
}

func open(ctx context.Context, options Options, openFile bridge.OpenFile) (*Index, error) {
	if options.Memory < 0 {
		return nil, fault.Invalid("the cache cannot have %d bytes", options.Memory)
	}
	if options.Resident < 0 {
		return nil, fault.Invalid("%d bytes cannot stay resident", options.Resident)
	}
	costs, err := options.Device.costs()
	if err != nil {
		return nil, err
	}
	read := pager.Options{Cache: options.Memory, Resident: cmp.Or(options.Resident, defaultResident), Buffered: options.Buffered, Costs: costs}
	file, err := openFile(read)
	if err != nil {
		return nil, err
	}
	ix := &Index{file: file, read: read}
	if err := ix.load(ctx); err != nil {
		_ = file.Close()
		return nil, err
	}
	return ix, nil
}

func (ix *Index) load(ctx context.Context) (err error) {
	ix.meta, err = readMeta(ix.file)
	if err != nil {
		return err
	}
	ix.own, err = segment.Load(ctx, ix.file, ix.meta.kind == kindPoints)
	if err != nil {
		return err
	}
	ix.view = &segment.View{Parts: []*segment.Part{segment.NewPart(ix.own)}}
	return nil
}

// Close frees the file and the cache. Queries under way finish or fail with [ErrClosed], and
// their results stay good.
func (ix *Index) Close() error {
	if ix.snapshot != nil {
		ix.snapshot.close()
		return nil
	}
	return ix.file.Close()
}
