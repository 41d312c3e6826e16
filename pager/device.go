package pager

import (
	"io"
	"sync"
	"sync/atomic"
	"unsafe"
)

// request is one read of consecutive blocks. The device fills in done and err.
type request struct {
	buffer []byte
	offset int64
	done   int
	err    error
}

// device is all that the pager needs of storage. read issues the requests together, and returns
// only when no buffer can be written to any more.
type device interface {
	read(requests []request)
}

// preadPool serves a batch with concurrent ReadAt calls.
type preadPool struct{ source io.ReaderAt }

const preadWorkers = 16

func (p preadPool) read(requests []request) {
	if len(requests) == 1 {
		p.finish(&requests[0])
		return
	}
	var next atomic.Int64
	work := func() {
		for i := next.Add(1) - 1; i < int64(len(requests)); i = next.Add(1) - 1 {
			p.finish(&requests[i])
		}
	}
	var helpers sync.WaitGroup
	for range min(len(requests), preadWorkers) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

// finish reads what a request still lacks.
func (p preadPool) finish(q *request) {
	if q.done < len(q.buffer) && q.err == nil {
		n, err := p.source.ReadAt(q.buffer[q.done:], q.offset+int64(q.done))
		if q.done += n; q.done < len(q.buffer) {
			q.err = orShort(err)
		}
	}
}

// orShort gives a cause to a short read that came without one.
func orShort(err error) error {
	if err == nil {
		return io.ErrUnexpectedEOF
	}
	return err
}

// alignedBuffer suits direct I/O on any device with sectors of up to 4 KiB.
func alignedBuffer(size int) []byte {
	const alignment = 4096
	slab := make([]byte, size+alignment)
	skip := int(-uintptr(unsafe.Pointer(&slab[0])) % alignment)
	return slab[skip : skip+size : skip+size]
}
