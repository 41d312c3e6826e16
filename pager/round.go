package pager

import (
	"context"
	"fmt"

	"github.com/tinct/tinct/internal/device"
	"github.com/tinct/tinct/internal/fault"
)

// roundBytes is the usual [Prices.RoundLimit], which bounds a query's buffer. Gaps come on top, so that
// bridging them never adds a round.
const roundBytes = 16 << 20

// piece is the part of one block's payload that a caller waits for.
type piece struct {
	dst     []byte
	block   int64
	skip    int
	section *Section
	purpose string
}

// key tells the blocks of all open files apart, and orders them by file and then by number.
func (p *piece) key() uint64 { return p.section.file.firstKey + uint64(p.block) }

// round serves as many of the sorted pieces as one round may hold, and returns the others.
func (r *Reader) round(pieces []piece) (rest []piece) {
	pieces, rest = r.plan(pieces)
	// Files are locked in the order of their keys, so that rounds cannot wait for each other.
	for _, f := range r.files {
		f.inUse.RLock()
		r.Fail(f.closedError())
	}
	defer r.unlockFiles()
	if r.Err() != nil {
		return nil
	}
	device.Read(r.ctx, r.requests)
	r.Rounds++
	r.Requests += int64(len(r.requests))
	r.Fail(r.deliver(pieces))
	return rest
}

func (r *Reader) unlockFiles() {
	for _, f := range r.files {
		f.inUse.RUnlock()
	}
}

// plan turns the first pieces into requests whose buffers lie end to end in staging.
func (r *Reader) plan(pieces []piece) (planned, rest []piece) {
	count, needed := fitRound(pieces, int(r.Prices().RoundLimit()))
	bridges := r.chooseBridges(pieces[:count], needed)
	size := needed + int(bridges.bytes)
	if len(r.staging) < size {
		r.staging = device.AlignedBuffer(max(size, min(2*len(r.staging), roundBytes)))
	}
	r.requests = r.requests[:0]
	r.files = r.files[:0]
	free := r.staging
	for i, p := range pieces[:count] {
		f := p.section.file
		sameFile := i > 0 && f == pieces[i-1].section.file
		added := f.blockSize
		switch {
		case sameFile && p.block == pieces[i-1].block:
			continue
		case sameFile && (p.block == pieces[i-1].block+1 || bridges.take(cheapGap(&pieces[i-1], &p))):
			added *= int(p.block - pieces[i-1].block)
			last := &r.requests[len(r.requests)-1]
			last.Buffer = last.Buffer[:len(last.Buffer)+added]
		default:
			r.requests = append(r.requests, device.Request{Device: f.device, Buffer: free[:f.blockSize], Offset: p.block * int64(f.blockSize)})
		}
		if !sameFile {
			r.files = append(r.files, f)
		}
		free = free[added:]
	}
	return pieces[:count], pieces[count:]
}

// fitRound gives how many of the first pieces one round holds, and the size of their blocks.
func fitRound(pieces []piece, limit int) (count, size int) {
	for i := range pieces {
		if i > 0 && pieces[i].key() == pieces[i-1].key() {
			continue
		}
		blockSize := pieces[i].section.file.blockSize
		if size+blockSize > limit {
			return i, size
		}
		size += blockSize
	}
	return len(pieces), size
}

// deliver checks the blocks that the requests have read, and copies the pieces out of them. It
// passes over the gaps.
func (r *Reader) deliver(pieces []piece) error {
	for i := range r.requests {
		q, f := &r.requests[i], pieces[0].section.file
		if q.Err != nil {
			return f.requestError(r.ctx, q)
		}
		next := pieces[0].block // the number of the first unread block
		for unread := q.Buffer; len(unread) > 0; unread = unread[f.blockSize:] {
			first := &pieces[0]
			gap := first.block - next
			r.GapBlocks += gap
			unread = unread[int(gap)*f.blockSize:]
			next = first.block + 1
			block := unread[:f.blockSize]
			if err := r.accept(block, first); err != nil {
				return err
			}
			for len(pieces) > 0 && pieces[0].key() == first.key() {
				copy(pieces[0].dst, block[pieces[0].skip:])
				pieces = pieces[1:]
			}
		}
	}
	return nil
}

// accept checks, counts and caches the block of a piece.
func (r *Reader) accept(block []byte, p *piece) error {
	f := p.section.file
	if !f.sound(block, p.block) {
		return f.unsound(r.ctx, p.block)
	}
	r.Blocks++
	if f.cache != nil && !r.fromDevice {
		f.cache.Put(p.key(), block)
	}
	if r.Trace != nil {
		r.Trace(r.Rounds, p.block, p.section, p.purpose)
	}
	return nil
}

// unsound is the error for a block with a bad checksum. On a server it may be a good block of another file.
func (f *File) unsound(ctx context.Context, block int64) error {
	if remote, ok := f.device.(device.Remote); ok {
		if err := remote.CheckUnchanged(ctx); err != nil {
			return f.failedRead(ctx, fmt.Sprintf("read block %d", block), err)
		}
	}
	return f.corrupt(block, badChecksum)
}

// requestError names the block at which a request failed.
func (f *File) requestError(ctx context.Context, q *device.Request) error {
	block := (q.Offset + int64(q.Done)) / int64(f.blockSize)
	if q.PastEnd() {
		return f.corrupt(block, cutShort)
	}
	return f.failedRead(ctx, fmt.Sprintf("read block %d", block), q.Err)
}

// failedRead does not blame a device that gave up because the context ended.
func (f *File) failedRead(ctx context.Context, doing string, cause error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return fault.At(f.path, fault.IO(doing, cause))
}
