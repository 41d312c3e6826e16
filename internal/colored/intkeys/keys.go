package intkeys

import (
	"cmp"
	"encoding/binary"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// CompleteBlocks is the most blocks that Complete reads.
func (ix *Index) CompleteBlocks() int64 { return 2*ix.directory.SearchBlocks() + 3 }

// Complete finds the ranks of the keys that start with prefix, and what they all start with.
func (ix *Index) Complete(r *pager.Reader, prefix []byte) (ranks keyed.Interval, common []byte, err error) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	keys := Prefix(prefix[:min(len(prefix), keySize)])
	leaves, err := ix.findLeaves(r, w, keys)
	if err != nil || leaves.Empty() {
		return keyed.Interval{}, nil, err
	}
	// The first key is in the first leaf, or starts the second.
	w.wanted = append(w.wanted[:0], leaves.First, min(leaves.First+1, leaves.End-1), leaves.End-1)
	ix.want(r, w)
	if err := r.Fetch(); err != nil {
		return keyed.Interval{}, nil, err
	}
	found := noKeys
	for i, number := range w.wanted {
		l := ix.leafAt(w, i)
		for l.next() && l.key <= keys.high {
			ranks.End = l.rank + 1
			switch {
			case l.key < keys.low:
				ranks.First = ranks.End
			case found == noKeys:
				ranks.First = l.rank
				found = Span{l.key, l.key}
			default:
				found.high = l.key
			}
		}
		if l.failed() {
			return keyed.Interval{}, nil, ix.malformed(number)
		}
	}
	if found == noKeys || len(prefix) > keySize {
		return keyed.Interval{First: ranks.End, End: ranks.End}, nil, nil
	}
	first := binary.BigEndian.AppendUint64(nil, found.low)
	return ranks, first[:wire.SharedLen(first, binary.BigEndian.AppendUint64(nil, found.high))], nil
}

// EachKey gives yield the keys that start with prefix, in order, until it returns false.
func (ix *Index) EachKey(r *pager.Reader, prefix []byte, yield func(key []byte) bool) error {
	key, lastRank := make([]byte, keySize), int64(-1)
	return ix.eachEntry(r, prefix, func(l *leaf, _ int64) bool {
		if l.rank == lastRank {
			return true
		}
		lastRank = l.rank
		binary.BigEndian.PutUint64(key, l.key)
		return yield(key)
	})
}

// EachList is EachKey with each key's colors, which are good until yield returns.
func (ix *Index) EachList(r *pager.Reader, prefix []byte, yield func(key []byte, colors []uint32) bool) error {
	var set colorlist.Set
	var key []byte // nil unless its colors are still to be yielded
	var colors []uint32
	var buffer [keySize]byte
	err := ix.eachEntry(r, prefix, func(l *leaf, number int64) bool {
		if key != nil && binary.BigEndian.Uint64(key) != l.key {
			if !yield(key, colors) {
				key = nil
				return false
			}
			colors = colors[:0]
		}
		key = binary.BigEndian.AppendUint64(buffer[:0], l.key)
		part, ok := colorset.Decode(&set, l.list, ix.colorLimit)
		if !ok {
			r.Fail(ix.malformed(number))
		}
		colors = append(colors, part...)
		return ok
	})
	if err := cmp.Or(err, r.Err()); err != nil {
		return err
	}
	if key != nil {
		yield(key, colors)
	}
	return nil
}

// eachEntry gives visit the leaves' entries whose keys start with prefix, until it returns false. A key whose
// colors go on in the next leaf has an entry in each.
func (ix *Index) eachEntry(r *pager.Reader, prefix []byte, visit func(l *leaf, number int64) bool) error {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	keys := Prefix(prefix)
	leaves, err := ix.findLeaves(r, w, keys)
	if err != nil {
		return err
	}
	// Rounds start small, since many callers want only the first few keys.
	const roundBytes = 1 << 20
	for count := int64(1); !leaves.Empty(); count = min(4*count, max(roundBytes/int64(ix.leaves.Payload()), 1)) {
		w.setWanted(keyed.Interval{First: leaves.First, End: min(leaves.First+count, leaves.End)})
		leaves.First += count
		ix.want(r, w)
		if err := r.Fetch(); err != nil {
			return err
		}
		for i, number := range w.wanted {
			l := ix.leafAt(w, i)
			for l.next() {
				if keys.has(l.key) && !visit(&l, number) {
					return nil
				}
			}
			if l.failed() {
				return ix.malformed(number)
			}
		}
	}
	return nil
}
