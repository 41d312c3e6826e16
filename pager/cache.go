package pager

import (
	"math"
	"sync/atomic"

	"github.com/dgraph-io/ristretto/v2"

	"github.com/tinct/tinct/internal/fault"
)

// slotOverhead is the heap that one cached block costs, doubled for the collector's headroom.
const slotOverhead = 400

// maxHeapArena keeps make, which cannot report that memory has run out, to modest sizes.
const maxHeapArena = 128 << 20

// cache keeps payloads in the fixed slots of one arena, and lets ristretto choose which stay.
// A block that waits for admission has a slot too, so the arena is a hard limit.
type cache struct {
	policy  *ristretto.Cache[int64, *slot]
	arena   []byte
	mapped  bool
	payload int
	free    chan *slot
}

// slot is held by the policy and by each reader that copies from it. The last to let go frees it.
type slot struct {
	holders atomic.Int32
	block   int64
	at      int
}

// newCache returns nil when memory holds no useful cache.
func newCache(memory int64, payload int, fileBlocks int64) (*cache, error) {
	const maxWaiting = 1024 // far below the queue length at which ristretto drops a Set
	slots := min(min(memory, math.MaxInt)/int64(payload+slotOverhead), fileBlocks+maxWaiting)
	if slots < 2 {
		return nil, nil
	}
	admitted := slots - min(max(slots/16, 1), maxWaiting)
	c := &cache{payload: payload, free: make(chan *slot, slots)}
	err := c.allocate(int(slots)*payload, memory-slots*slotOverhead)
	if err != nil {
		return nil, fault.IO("allocate the cache", err)
	}
	all := make([]slot, slots)
	for i := range all {
		all[i].at = i * payload
		c.free <- &all[i]
	}
	c.policy, err = ristretto.NewCache(&ristretto.Config[int64, *slot]{
		NumCounters: 10 * admitted, MaxCost: admitted, BufferItems: 64, IgnoreInternalCost: true, OnExit: c.release,
	})
	if err != nil {
		c.freeArena()
		return nil, fault.Invalid("a cache of %d bytes: %v", memory, err)
	}
	return c, nil
}

// allocate puts the arena on the Go heap if room also covers the garbage that the collector then allows.
// In a small program that makes collections rare, where answers would cause hundreds a second.
func (c *cache) allocate(size int, room int64) (err error) {
	if c.mapped = int64(size) > min(room/2, maxHeapArena); c.mapped {
		c.arena, err = mapArena(size)
		return err
	}
	c.arena = make([]byte, size)
	return nil
}

func (c *cache) freeArena() {
	if c.mapped {
		unmapArena(c.arena)
	}
	c.arena = nil
}

// copyOut fills dst from a block's payload, starting at skip, and reports whether it was cached.
func (c *cache) copyOut(dst []byte, block int64, skip int) bool {
	s, found := c.policy.Get(block)
	if !found || !s.hold() {
		return false
	}
	// Get does not pin, so the slot may have gone to another block since.
	found = s.block == block
	if found {
		copy(dst, c.arena[s.at+skip:s.at+c.payload])
	}
	c.release(s)
	return found
}

func (s *slot) hold() bool {
	for {
		holders := s.holders.Load()
		if holders == 0 {
			return false
		}
		if s.holders.CompareAndSwap(holders, holders+1) {
			return true
		}
	}
}

func (c *cache) release(s *slot) {
	if s != nil && s.holders.Add(-1) == 0 {
		c.free <- s
	}
}

// offer caches a payload if a slot is free and the policy wants it.
func (c *cache) offer(block int64, payload []byte) {
	select {
	case s := <-c.free:
		s.block = block
		copy(c.arena[s.at:s.at+c.payload], payload)
		s.holders.Store(1)
		if !c.policy.Set(block, s, 1) {
			c.release(s)
		}
	default:
	}
}

func (c *cache) close() {
	c.policy.Close()
	c.freeArena()
}
