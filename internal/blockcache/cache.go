// Package blockcache keeps the payloads of blocks in a fixed amount of memory, for one file or many.
//
// It evicts by the clock algorithm: a hand goes round the slots, and takes the first that has not been
// used since it last came by. A hit takes no lock and allocates nothing, and all of the bookkeeping is
// counted in the budget. General caches offer neither, which is why this is not one of them.
package blockcache

import (
	"math"
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/tinct/tinct/internal/fault"
)

const (
	// slotOverhead is a slot and up to four buckets, doubled for the collector's headroom.
	slotOverhead = 2 * (24 + 4*4)
	// maxHeapArena keeps make, which cannot report that memory has run out, to modest sizes.
	maxHeapArena = 128 << 20
	maxSlots     = 1 << 30
)

// Cache is safe for concurrent use.
type Cache struct {
	payload int
	arena   []byte // a payload for each slot
	mapped  bool
	slots   []slot
	// A link is a slot's number plus one, or zero for none.
	buckets []atomic.Uint32 // each links to a chain of slots

	mu     sync.Mutex // held to change which block is where
	hand   int
	closed bool
}

// Shared is a Cache as a public signature shows it: without its methods, which would have to be kept for good.
type Shared interface{ cache() *Cache }

func (c *Cache) cache() *Cache { return c }

// Of gives the cache that is shared, or nil if there is none.
func Of(shared Shared) *Cache {
	if shared == nil {
		return nil
	}
	return shared.cache()
}

type slot struct {
	key     atomic.Uint64 // zero while the slot is empty
	next    atomic.Uint32
	readers atomic.Int32 // that are copying from it, or beingWritten
	used    atomic.Bool
}

const beingWritten = math.MinInt32 / 2

var lastKey atomic.Uint64

// NewKeys gives the first of count keys in a row that no other caller gets. None is zero.
func NewKeys(count int64) uint64 { return lastKey.Add(uint64(count)) - uint64(count) + 1 }

// New makes a cache of at most memory bytes, and of no more than mostBlocks need. It returns nil when
// that holds no useful cache.
func New(memory int64, payload int, mostBlocks int64) (*Cache, error) {
	slots := min(min(memory, math.MaxInt)/int64(payload+slotOverhead), mostBlocks, maxSlots)
	if slots < 2 {
		return nil, nil
	}
	c := &Cache{payload: payload}
	if err := c.allocate(int(slots)*payload, memory-slots*slotOverhead); err != nil {
		return nil, fault.IO("allocate the cache", err)
	}
	c.slots = make([]slot, slots)
	c.buckets = make([]atomic.Uint32, 2<<bits.Len64(uint64(slots-1)))
	return c, nil
}

// allocate puts the arena on the Go heap if room also covers the garbage that the collector then allows.
// In a small program that makes collections rare, where answers would cause hundreds a second.
func (c *Cache) allocate(size int, room int64) (err error) {
	c.mapped = int64(size) > min(room/2, maxHeapArena)
	if c.mapped {
		c.arena, err = mapArena(size)
		return err
	}
	c.arena = make([]byte, size)
	return nil
}

// Payload is the size of what a slot holds.
func (c *Cache) Payload() int { return c.payload }

// bucket does not mix the key: a file's blocks have keys in a row, and so have buckets in a row.
func (c *Cache) bucket(key uint64) *atomic.Uint32 { return &c.buckets[key&uint64(len(c.buckets)-1)] }

// find gives the slot that had a key a moment ago. While another goroutine moves slots between
// chains it may miss one, which only costs a read.
func (c *Cache) find(key uint64) (number int, found bool) {
	for link := c.bucket(key).Load(); link != 0; link = c.slots[link-1].next.Load() {
		if c.slots[link-1].key.Load() == key {
			return int(link - 1), true
		}
	}
	return 0, false
}

// CopyOut fills dst from a block's payload, starting at skip, and reports whether it was cached.
func (c *Cache) CopyOut(dst []byte, key uint64, skip int) bool {
	number, found := c.find(key)
	if !found {
		return false
	}
	s := &c.slots[number]
	// The slot may have gone to another block before it was held.
	held := s.readers.Add(1) > 0 && s.key.Load() == key
	if held {
		copy(dst, c.arena[number*c.payload:][skip:c.payload])
		if !s.used.Load() {
			s.used.Store(true)
		}
	}
	s.readers.Add(-1)
	return held
}

// Put caches a payload. It counts as unused until its first hit, so that one long scan does not push
// out the blocks that are used again and again.
func (c *Cache) Put(key uint64, payload []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, found := c.find(key); found || c.closed {
		return
	}
	number, ok := c.takeSlot()
	if !ok {
		return
	}
	s := &c.slots[number]
	c.unlink(number)
	copy(c.arena[number*c.payload:][:c.payload], payload)
	s.key.Store(key)
	s.next.Store(c.bucket(key).Load())
	c.bucket(key).Store(uint32(number + 1))
	s.readers.Add(-beingWritten)
}

// takeSlot moves the hand to a slot that nobody reads, and marks that as being written.
func (c *Cache) takeSlot() (number int, ok bool) {
	for range 2 * len(c.slots) {
		number = c.hand
		c.hand = (c.hand + 1) % len(c.slots)
		s := &c.slots[number]
		if !s.used.Swap(false) && s.readers.CompareAndSwap(0, beingWritten) {
			return number, true
		}
	}
	return 0, false
}

func (c *Cache) unlink(number int) {
	s := &c.slots[number]
	if s.key.Load() == 0 {
		return
	}
	link := c.bucket(s.key.Load())
	for link.Load() != uint32(number+1) {
		link = &c.slots[link.Load()-1].next
	}
	link.Store(s.next.Load())
}

// Close waits for the copies under way and frees the memory. After it nothing is cached.
func (c *Cache) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return
	}
	c.closed = true
	for i := range c.slots {
		s := &c.slots[i]
		for s.key.Load() != 0 && !s.readers.CompareAndSwap(0, beingWritten) {
			runtime.Gosched()
		}
	}
	if c.mapped {
		unmapArena(c.arena)
	}
	c.arena = nil
}
