package pager

import (
	"runtime"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	aioDepth     = 128
	maxAIOQueues = 64 // the kernel's slots are shared by the whole machine
)

// iocb is the kernel's struct iocb. Its key and flags swap places on big-endian machines,
// which does no harm while both are zero.
type iocb struct {
	data   uint64
	_, _   uint32
	_      uint16 // the opcode: zero is pread
	_      int16
	fd     uint32
	buffer uint64
	size   uint64
	offset int64
	_      uint64
	_, _   uint32
}

// ioEvent is the kernel's struct io_event.
type ioEvent struct {
	data, _   uint64
	result, _ int64
}

// aioQueue is a kernel context with the arrays that its calls take.
type aioQueue struct {
	context  uintptr
	controls [aioDepth]iocb
	pointers [aioDepth]*iocb
	events   [aioDepth]ioEvent
}

// aioPool keeps queues for the life of the process, because destroying one takes 30 ms.
type aioPool struct {
	mu   sync.Mutex
	idle []*aioQueue
	made int
}

var aioQueues aioPool

// get returns nil when no queue is to be had.
func (p *aioPool) get() *aioQueue {
	p.mu.Lock()
	defer p.mu.Unlock()
	if last := len(p.idle) - 1; last >= 0 {
		queue := p.idle[last]
		p.idle = p.idle[:last]
		return queue
	}
	if p.made == maxAIOQueues {
		return nil
	}
	queue := new(aioQueue)
	if _, _, errno := unix.Syscall(unix.SYS_IO_SETUP, aioDepth, uintptr(unsafe.Pointer(&queue.context)), 0); errno != 0 {
		return nil
	}
	for i := range queue.pointers {
		queue.pointers[i] = &queue.controls[i]
	}
	p.made++
	return queue
}

func (p *aioPool) put(queue *aioQueue) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, queue)
}

// aioDevice submits a batch in one system call, by Linux's native asynchronous I/O.
type aioDevice struct {
	fd       uint32
	fallback preadPool
}

func (d aioDevice) read(requests []request) {
	var queue *aioQueue
	if len(requests) > 1 {
		queue = aioQueues.get()
	}
	if queue == nil {
		d.fallback.read(requests)
		return
	}
	if queue.run(d.fd, requests) {
		aioQueues.put(queue)
	}
	// Whatever the kernel refused or cut short gets a plain read, which also names the cause.
	for i := range requests {
		d.fallback.finish(&requests[i])
	}
}

// run keeps up to aioDepth requests in flight, and reports whether the queue can be used again.
func (q *aioQueue) run(fd uint32, requests []request) bool {
	defer runtime.KeepAlive(requests)
	for submitted, inFlight := 0, 0; ; {
		accepted := q.submit(fd, requests, submitted, min(len(requests)-submitted, aioDepth-inFlight))
		submitted, inFlight = submitted+accepted, inFlight+accepted
		if inFlight == 0 {
			return true
		}
		atLeast := inFlight
		if submitted < len(requests) {
			atLeast = (inFlight + 1) / 2
		}
		n, _, errno := unix.Syscall6(unix.SYS_IO_GETEVENTS, q.context, uintptr(atLeast), aioDepth,
			uintptr(unsafe.Pointer(&q.events)), 0, 0)
		if errno == unix.EINTR {
			continue
		}
		if errno != 0 {
			// Destroying the context waits until the kernel has let go of the buffers.
			_, _, _ = unix.Syscall(unix.SYS_IO_DESTROY, q.context, 0, 0)
			return false
		}
		for _, event := range q.events[:n] {
			if request := &requests[event.data]; event.result < 0 {
				request.err = unix.Errno(-event.result)
			} else {
				request.done = int(event.result)
			}
		}
		inFlight -= int(n)
	}
}

// submit offers count requests from first on, and returns how many the kernel took.
func (q *aioQueue) submit(fd uint32, requests []request, first, count int) int {
	if count == 0 {
		return 0
	}
	for i, request := range requests[first : first+count] {
		q.controls[i] = iocb{
			data:   uint64(first + i),
			fd:     fd,
			buffer: uint64(uintptr(unsafe.Pointer(&request.buffer[0]))),
			size:   uint64(len(request.buffer)),
			offset: request.offset,
		}
	}
	n, _, errno := unix.Syscall(unix.SYS_IO_SUBMIT, q.context, uintptr(count), uintptr(unsafe.Pointer(&q.pointers)))
	if errno != 0 {
		return 0
	}
	return int(n)
}
