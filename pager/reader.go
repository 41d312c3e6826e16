package pager

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/wire"
)

const (
	cutShort    = "the file ends before this block does"
	badChecksum = "the checksum does not match"

	// A round reads at most the larger of these two, which bounds a query's buffer.
	roundBytes  = 4 << 20
	roundBlocks = 16
)

// Counts is what a Reader took from the device and from the cache.
type Counts struct {
	Blocks, Requests, Rounds, CacheHits int64
}

// Reader makes the reads of one query. Want names what a round needs, and Fetch reads it.
// It is not safe for concurrent use. After an error it only gives that error.
type Reader struct {
	Counts
	// Trace, if set, hears of each block used. Round 0 means that the cache had it.
	Trace func(round, block int64, section *Section, purpose string)

	file       *File
	ctx        context.Context
	err        error
	pieces     []piece
	requests   []request
	staging    []byte
	waiting    bool   // some of the pieces are the running task's
	fromDevice bool   // past the cache and what is pinned
	pause      func() // set while a task of Together runs
}

// piece is the part of one block's payload that a caller waits for.
type piece struct {
	dst     []byte
	block   int64
	skip    int
	section *Section
	purpose string
}

var readers = sync.Pool{New: func() any { return new(Reader) }}

// Begin starts a query. The caller must End it.
func (f *File) Begin(ctx context.Context) *Reader {
	r := readers.Get().(*Reader)
	if r.file, r.ctx = f, ctx; ctx == nil {
		r.err = fault.Invalid("the context is nil")
	}
	return r
}

// End gives the reader's buffers back.
func (r *Reader) End() {
	*r = Reader{pieces: r.pieces[:0], requests: r.requests[:0], staging: r.staging}
	readers.Put(r)
}

// Err is the reason to stop the query, if there is one.
func (r *Reader) Err() error {
	if r.err == nil {
		if r.file.closed.Load() {
			r.err = fault.At(r.file.path, fmt.Errorf("the index is %w", fault.ErrClosed))
		} else {
			r.err = r.ctx.Err()
		}
	}
	return r.err
}

// Want asks for size bytes of a section, and returns the slice that holds them once Fetch has
// succeeded. It reuses buffer if that is large enough.
func (r *Reader) Want(buffer []byte, s *Section, offset, size int64, purpose string) []byte {
	if offset < 0 || size < 0 || offset > s.Size || size > s.Size-offset {
		r.err = cmp.Or(r.err, s.Corrupt(offset, "%d bytes at offset %d lie outside the section (%s)", size, offset, purpose))
		return buffer[:0]
	}
	buffer = wire.Resize(buffer, int(size))
	if s.Pinned(offset) && !r.fromDevice {
		copy(buffer, s.pinned[offset-s.pinnedAt():])
		return buffer
	}
	cache, payload := r.file.cache, r.file.Payload()
	if r.fromDevice {
		cache = nil
	}
	if cache != nil {
		r.file.inUse.RLock()
		defer r.file.inUse.RUnlock()
		if r.Err() != nil {
			return buffer
		}
	}
	block, skip := s.BlockAt(offset), int(offset%int64(payload))
	for rest := buffer; len(rest) > 0; block, skip = block+1, 0 {
		dst := rest[:min(len(rest), payload-skip)]
		rest = rest[len(dst):]
		if cache == nil || !cache.copyOut(dst, block, skip) {
			r.pieces, r.waiting = append(r.pieces, piece{dst, block, skip, s, purpose}), true
			continue
		}
		r.CacheHits++
		if r.Trace != nil {
			r.Trace(0, block, s, purpose)
		}
	}
	return buffer
}

// Read is Want and Fetch in one.
func (r *Reader) Read(buffer []byte, s *Section, offset, size int64, purpose string) ([]byte, error) {
	buffer = r.Want(buffer, s, offset, size, purpose)
	return buffer, r.Fetch()
}

// Fetch reads all that is wanted as one round: each block once, neighbours in one request.
func (r *Reader) Fetch() error {
	if !r.waiting {
		return r.Err()
	}
	r.waiting = false
	if r.pause != nil && r.err == nil {
		r.pause()
		return r.Err()
	}
	slices.SortFunc(r.pieces, func(a, b piece) int { return cmp.Compare(a.block, b.block) })
	for rest := r.pieces; len(rest) > 0 && r.err == nil; {
		rest = r.round(rest)
	}
	clear(r.pieces)
	r.pieces = r.pieces[:0]
	return r.err
}

// round serves as many of the sorted pieces as one round may hold, and returns the others.
func (r *Reader) round(pieces []piece) (rest []piece) {
	f := r.file
	pieces, rest = r.plan(pieces)
	f.inUse.RLock()
	defer f.inUse.RUnlock()
	if r.Err() != nil {
		return nil
	}
	f.device.read(r.requests)
	r.Rounds++
	r.Requests += int64(len(r.requests))
	for _, q := range r.requests {
		if q.err != nil {
			r.err = f.readError((q.offset+int64(q.done))/int64(f.blockSize), q.err)
			return nil
		}
	}
	var block []byte
	unread := r.staging
	for i, p := range pieces {
		if i == 0 || p.block != pieces[i-1].block {
			block, unread = unread[:f.blockSize], unread[f.blockSize:]
			if !f.sound(block, p.block) {
				r.err = f.corrupt(p.block, badChecksum)
				return nil
			}
			r.Blocks++
			if f.cache != nil && !r.fromDevice {
				f.cache.offer(p.block, block)
			}
			if r.Trace != nil {
				r.Trace(r.Rounds, p.block, p.section, p.purpose)
			}
		}
		copy(p.dst, block[p.skip:])
	}
	return rest
}

// plan turns the first pieces into requests whose buffers lie end to end in staging.
func (r *Reader) plan(pieces []piece) (planned, rest []piece) {
	size := r.file.blockSize
	limit := max(roundBytes, roundBlocks*size)
	if need := min(len(pieces), limit/size) * size; len(r.staging) < need {
		r.staging = alignedBuffer(min(max(need, 2*len(r.staging)), limit))
	}
	r.requests = r.requests[:0]
	used := 0
	for i, p := range pieces {
		switch {
		case i > 0 && p.block == pieces[i-1].block:
			continue
		case used == limit:
			return pieces[:i], pieces[i:]
		case i > 0 && p.block == pieces[i-1].block+1:
			last := &r.requests[len(r.requests)-1]
			last.buffer = last.buffer[:len(last.buffer)+size]
		default:
			r.requests = append(r.requests, request{buffer: r.staging[used : used+size], offset: p.block * int64(size)})
		}
		used += size
	}
	return pieces, nil
}

func (f *File) readError(block int64, cause error) error {
	if errors.Is(cause, io.EOF) {
		return f.corrupt(block, cutShort)
	}
	return fault.At(f.path, fault.IO(fmt.Sprintf("read block %d", block), cause))
}
