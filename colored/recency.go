package colored

import (
	"math/bits"
	"sort"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// Version b of the recency list has each color's last pair among the keys of rank up to b, the
// newest first. The colors of the ranks a to b are its front, down to rank a. Dead pairs need no
// mark: any pair with a rank from a to b has a right color.
//
// The list's blocks are each a device block of one section, and a persist.Roster lists them with
// the rank of their newest pair as the stamp. A block is a uvarint size, and then so many bytes of
// entries as package colorlist has them: color lists by rising rank.
const (
	recencySection = "range-blocks"
	rosterSection  = "range-roster"
	// recencyHeadSize is room for the size, and for a first rank that is not a small difference.
	recencyHeadSize = 3 + 5
)

// blockRoom says how many pairs surely fit a block of the recency list.
type blockRoom struct {
	payload, colorSize int64
}

func newBlockRoom(payload int, colorLimit int64) blockRoom {
	return blockRoom{int64(payload), int64(bits.Len64(uint64(colorLimit)<<2)+6) / 7}
}

// fits is for pairs whose ranks differ by at most span. They take most room with an entry each.
func (b blockRoom) fits(pairs, span int64) bool {
	size := recencyHeadSize + pairs*(b.colorSize+1)
	// So many differences can be large enough to need a second byte, a third, and so on.
	for span >>= 7; span > 0 && size <= b.payload; span >>= 7 {
		size += min(pairs, span)
	}
	return size <= b.payload
}

// eachEntry gives visit the entries of a block until it returns false, and reports whether they were
// all well formed and accepted.
func eachEntry(block []byte, visit func(rank int64, list colorlist.List) bool) bool {
	d := wire.NewDecoder(block)
	return colorlist.EachEntry(d.Bytes(), visit) && !d.Failed()
}

type recencyList struct {
	blocks *pager.Section
	roster *persist.Roster
	floor  int // two neighbours behind the front block have at least so many live pairs
	bound  pager.Bound
}

func openRecencyList(file *pager.File, r *pager.Reader, s Summary) (l *recencyList, err error) {
	l = new(recencyList)
	if l.blocks, err = file.Section(recencySection); err != nil {
		return nil, err
	}
	if l.roster, err = persist.OpenRoster(file, r, rosterSection); err != nil {
		return nil, err
	}
	// Between a walk's first block and its last, any two neighbours hold too many live pairs to merge.
	room, b := newBlockRoom(file.Payload(), s.colorLimit), file.Payload()/4
	l.floor = sort.Search(file.Payload(), func(pairs int) bool { return !room.fits(int64(pairs), s.Keys) })
	l.bound = l.roster.Bound(pager.Bound{Fixed: 3, PerBlock: 2 * float64(b) / float64(l.floor), B: b})
	return l, nil
}

// read adds the colors of the ranks from first up to end to an empty set.
func (l *recencyList) read(r *pager.Reader, w *workspace, set *colorlist.Set, first, end, colorLimit int64) error {
	payload, started := l.blocks.Payload(), false
	return l.roster.Walk(r, &w.roster, uint32(end-1), uint32(first), func(blocks []uint32) error {
		w.data = wire.Resize(w.data, len(blocks)*payload)
		for i, block := range blocks {
			r.Want(w.data[i*payload:][:payload], l.blocks, int64(block)*int64(payload), int64(payload), "recency block")
		}
		if err := r.Fetch(); err != nil {
			return err
		}
		if !started && len(blocks) > 0 {
			set.Expect(colorLimit, int64(len(w.data)/4))
			started = true
		}
		for i, block := range blocks {
			if d := wire.NewDecoder(w.data[i*payload:][:payload]); !set.AddEntries(d.Bytes(), first, end) || d.Failed() {
				return l.blocks.Corrupt(int64(block)*int64(payload), "an entry is malformed")
			}
		}
		return nil
	})
}
