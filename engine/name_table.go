package engine

import (
	"bytes"
	"cmp"
	"hash/maphash"
	"math"
	"slices"

	"github.com/tinct/tinct/internal/fault"
)

// nameTable numbers names in the order they come. It is free of pointers, and so takes a
// fraction of a map's memory and none of the collector's time.
type nameTable struct {
	text  []byte
	ends  []int
	slots []uint32 // a hash table of number+1, kept only by intern
	seed  maphash.Seed
}

func (t *nameTable) len() int { return len(t.ends) }

func (t *nameTable) name(number uint32) []byte {
	if number == 0 {
		return t.text[:t.ends[0]]
	}
	return t.text[t.ends[number-1]:t.ends[number]]
}

// add gives name the next number, even if it has one already.
func (t *nameTable) add(name []byte) (uint32, error) {
	if err := checkLength("name", name); err != nil {
		return 0, err
	}
	if uint64(t.len()) == math.MaxUint32 {
		return 0, fault.Invalid("an index holds at most %d names", t.len())
	}
	t.text = append(t.text, name...)
	t.ends = append(t.ends, len(t.text))
	return uint32(t.len() - 1), nil
}

// intern gives name a number unless it has one.
func (t *nameTable) intern(name []byte) (uint32, error) {
	if 2*t.len() >= len(t.slots) {
		t.slots, t.seed = make([]uint32, max(2*len(t.slots), 64)), maphash.MakeSeed()
		for number := range uint32(t.len()) {
			*t.slot(t.name(number)) = number + 1
		}
	}
	slot := t.slot(name)
	if *slot == 0 {
		number, err := t.add(name)
		if err != nil {
			return 0, err
		}
		*slot = number + 1
	}
	return *slot - 1, nil
}

func (t *nameTable) slot(name []byte) *uint32 {
	for i := maphash.Bytes(t.seed, name); ; i++ {
		if slot := &t.slots[i&uint64(len(t.slots)-1)]; *slot == 0 || bytes.Equal(t.name(*slot-1), name) {
			return slot
		}
	}
}

// order lists the numbers by score if there are scores, and then by name.
func (t *nameTable) order(scores []float64) []uint32 {
	order := make([]uint32, t.len())
	for i := range order {
		order[i] = uint32(i)
	}
	slices.SortFunc(order, func(a, b uint32) int {
		if scores != nil && scores[a] != scores[b] {
			return cmp.Compare(scores[a], scores[b])
		}
		return cmp.Or(bytes.Compare(t.name(a), t.name(b)), cmp.Compare(a, b))
	})
	return order
}

func checkLength(what string, text []byte) error {
	if len(text) > MaxKeyLen {
		return fault.Invalid("the %s that starts %q is %d bytes long, and the limit is %d", what, text[:24], len(text), MaxKeyLen)
	}
	return nil
}
