// Package device is all that the pager needs of storage: many reads issued together, from one
// device or from several.
package device

import (
	"context"
	"io"
	"sync"
	"sync/atomic"
	"unsafe"
)

// Device holds the bytes of one index. ReadAt is as in io.ReaderAt, and may give up when ctx ends.
// Only a bare io.EOF means that the bytes end there.
type Device interface {
	ReadAt(ctx context.Context, buffer []byte, offset int64) (int, error)
}

// Plain is a device whose reads cannot be interrupted.
type Plain struct{ Source io.ReaderAt }

// ReadAt implements Device.
func (p Plain) ReadAt(_ context.Context, buffer []byte, offset int64) (int, error) {
	return p.Source.ReadAt(buffer, offset)
}

// Request is one read. Read fills in Done, and Err if Done is short of the buffer.
type Request struct {
	Device Device
	Buffer []byte
	Offset int64
	Done   int
	Err    error
}

// PastEnd reports whether the device ended before the buffer was full. An io.EOF that is wrapped in
// another error is a failure, such as a dropped connection.
func (q *Request) PastEnd() bool {
	return q.Err == io.EOF //nolint:errorlint // see above
}

// Read issues the requests together. It returns only when no buffer can be written to any more.
func Read(ctx context.Context, requests []Request) {
	if len(requests) > 1 && !readNatively(requests) {
		readInParallel(ctx, requests)
		return
	}
	// Whatever the kernel refused, interrupted or cut short gets a plain read, which also names the cause.
	for i := range requests {
		requests[i].finish(ctx)
	}
}

// A remote device has a limit of its own, over all its queries.
const parallelReads, parallelRemoteReads = 16, 1024

func readInParallel(ctx context.Context, requests []Request) {
	var taken atomic.Int64
	work := func() {
		for {
			next := taken.Add(1) - 1
			if next >= int64(len(requests)) {
				return
			}
			requests[next].finish(ctx)
		}
	}
	width := parallelReads
	if _, isRemote := requests[0].Device.(Remote); isRemote {
		width = parallelRemoteReads
	}
	var workers sync.WaitGroup
	for range min(len(requests), width) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
}

// finish reads what a request still lacks.
func (q *Request) finish(ctx context.Context) {
	if q.Done == len(q.Buffer) {
		return
	}
	n, err := q.Device.ReadAt(ctx, q.Buffer[q.Done:], q.Offset+int64(q.Done))
	q.Done += n
	if q.Done == len(q.Buffer) {
		return
	}
	q.Err = err
	if err == nil {
		q.Err = io.ErrUnexpectedEOF
	}
}

// AlignedBuffer suits direct I/O on any device with sectors of up to 4 KiB.
func AlignedBuffer(size int) []byte {
	const alignment = 4096
	slab := make([]byte, size+alignment)
	skip := int(-uintptr(unsafe.Pointer(&slab[0])) % alignment)
	return slab[skip : skip+size : skip+size]
}
