package pager

import (
	"cmp"
	"context"
	"slices"

	"github.com/tinct/tinct/internal/device"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/reuse"
	"github.com/tinct/tinct/internal/wire"
)

// Counts is what a Reader took from the device and from the cache.
type Counts struct {
	Blocks, Requests, Rounds, CacheHits int64
	// GapBlocks were read only to join two requests. They are not among Blocks.
	GapBlocks int64
}

// Reader makes the reads of one query. Want names what a round needs, and Fetch reads it. One round
// may have sections of several files.
//
// It is not safe for concurrent use. After an error it only gives that error.
type Reader struct {
	Counts
	// Trace, if set, hears of each block used. Round 0 means that the cache had it.
	Trace func(round, block int64, section *Section, purpose string)

	file       *File // the one that the query began on
	ctx        context.Context
	err        error
	pieces     []piece
	wanted     int    // the bytes in pieces
	waiting    bool   // some of the pieces are the running task's
	fromDevice bool   // past the cache and what is pinned
	pause      func() // set while a task of Together runs

	// The round under way.
	files    []*File
	requests []device.Request
	gaps     []int64
	staging  []byte
}

var readers reuse.Pool[Reader]

// Begin starts a query. The caller must End it.
func (f *File) Begin(ctx context.Context) *Reader {
	r := readers.Get()
	r.file = f
	r.ctx = ctx
	if ctx == nil {
		r.err = fault.ErrNilContext
	}
	return r
}

// End gives the reader's buffers back.
func (r *Reader) End() {
	*r = Reader{pieces: r.pieces[:0], files: r.files[:0], requests: r.requests[:0], gaps: r.gaps, staging: r.staging}
	readers.Put(r, len(r.staging))
}

// Err is the reason to stop the query, if there is one.
func (r *Reader) Err() error {
	if r.err == nil {
		r.err = r.file.closedError()
	}
	if r.err == nil {
		r.err = r.ctx.Err()
	}
	return r.err
}

// Fail stops the query if err is not nil, unless it has been stopped already.
func (r *Reader) Fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// Want asks for size bytes of a section, and returns the slice that holds them once Fetch has
// succeeded. It reuses buffer if that is large enough.
func (r *Reader) Want(buffer []byte, s *Section, offset, size int64, purpose string) []byte {
	if offset < 0 || size < 0 || offset > s.Size || size > s.Size-offset {
		r.Fail(s.Corrupt(offset, "%d bytes at offset %d lie outside the section (%s)", size, offset, purpose))
		return buffer[:0]
	}
	buffer = wire.Resize(buffer, int(size))
	if s.file != r.file {
		r.Fail(s.file.closedError())
	}
	if s.Pinned(offset) && !r.fromDevice {
		copy(buffer, s.pinned[offset-s.pinnedAt():])
		return buffer
	}
	payload := s.Payload()
	p := piece{block: s.BlockAt(offset), skip: int(offset % int64(payload)), section: s, purpose: purpose}
	for rest := buffer; len(rest) > 0; rest = rest[len(p.dst):] {
		p.dst = rest[:min(len(rest), payload-p.skip)]
		if !r.takeFromCache(&p) {
			r.pieces = append(r.pieces, p)
			r.wanted += len(p.dst)
			r.waiting = true
		}
		p.block++
		p.skip = 0
	}
	return buffer
}

func (r *Reader) takeFromCache(p *piece) bool {
	cache := p.section.file.cache
	if cache == nil || r.fromDevice || !cache.CopyOut(p.dst, p.key(), p.skip) {
		return false
	}
	r.CacheHits++
	if r.Trace != nil {
		r.Trace(0, p.block, p.section, p.purpose)
	}
	return true
}

// Read is Want and Fetch in one.
func (r *Reader) Read(buffer []byte, s *Section, offset, size int64, purpose string) ([]byte, error) {
	buffer = r.Want(buffer, s, offset, size, purpose)
	return buffer, r.Fetch()
}

// Fetch reads all that is wanted as one round: each block once, and neighbours in one request, as
// well as blocks with a gap between them that costs less than a request.
func (r *Reader) Fetch() error {
	if !r.waiting {
		return r.Err()
	}
	r.waiting = false
	if r.pause != nil && r.err == nil {
		r.pause()
		return r.Err()
	}
	slices.SortFunc(r.pieces, func(a, b piece) int { return cmp.Compare(a.key(), b.key()) })
	for rest := r.pieces; len(rest) > 0 && r.err == nil; {
		rest = r.round(rest)
	}
	clear(r.pieces)
	r.pieces = r.pieces[:0]
	r.wanted = 0
	return r.err
}
