// Package recency finds the distinct colors of a range of keys. It answers the query of the paper's
// Theorem 2, with one partially persistent list in place of a three-sided index: k colors cost
// O(1 + k/B) blocks.
//
// Version b of the list has each color's last pair among the keys of rank up to b, the newest first.
// Those pairs are live, and the ones that they replaced are dead. The colors of the ranks a to b are the
// front of version b, down to rank a. Dead pairs need no mark: any pair with a rank from a to b has a
// right color.
package recency

import (
	"sort"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/rangetops"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/persist"
)

// List is an open recency list. It is safe for concurrent use.
type List struct {
	blocks     *pager.Section
	roster     *persist.Roster
	keys       int64
	colorLimit int64
	leastLive  int // two neighbours behind the front block have at least so many live pairs
	bound      pager.Bound

	fresh      *keyed.BlockMap // nil in format 1
	freshCount int64
	tops       *rangetops.Table // of the fresh blocks; nil in format 1 and without a K
}

// IsIn reports whether a file has a recency list.
func IsIn(file *pager.File) bool { return file.Has(blocksSection) }

// Open opens the list of so many keys, whose colors are below colorLimit, with the file's K or zero.
func Open(file *pager.File, r *pager.Reader, keys, colorLimit int64, top int) (*List, error) {
	blocks, err := file.Section(blocksSection)
	if err != nil {
		return nil, err
	}
	roster, err := persist.OpenRoster(file, r, rosterSection)
	if err != nil {
		return nil, err
	}
	l := &List{blocks: blocks, roster: roster, keys: keys, colorLimit: colorLimit}
	// Between a walk's first block and its last, any two neighbours hold too many live pairs to merge.
	room := newBlockRoom(file.Payload(), colorLimit)
	l.leastLive = sort.Search(file.Payload(), func(pairs int) bool { return !room.fits(int64(pairs), keys) })
	b := file.Payload() / 4
	l.bound = roster.Bound(pager.Bound{Fixed: 3, PerBlock: 2 * float64(b) / float64(l.leastLive), B: b})
	if !file.Has(freshSection) {
		return l, nil
	}
	return l, l.openFresh(file, r, top)
}

func (l *List) openFresh(file *pager.File, r *pager.Reader, top int) error {
	err := l.blocks.Params(func(d *wire.Decoder) {
		l.freshCount = d.Count()
		if l.freshCount > l.blocks.Blocks() {
			d.Fail()
		}
	})
	if err != nil {
		return err
	}
	l.fresh, err = keyed.OpenBlockMap(file, r, freshSection, l.freshCount)
	if err != nil {
		return err
	}
	l.bound = l.bound.Plus(2 * l.fresh.SearchBlocks())
	l.tops, err = rangetops.Open(file, top, l.colorLimit, l.freshCount)
	return err
}

// Bound is the most blocks that Locate and Add read.
func (l *List) Bound() pager.Bound { return l.bound }

// HasTops reports whether the K largest colors of a range cost less than all of them.
func (l *List) HasTops() bool { return l.tops != nil }

// TopBound is Bound with onlyTop.
func (l *List) TopBound() pager.Bound {
	if l.tops == nil {
		return l.bound
	}
	return pager.Bound{Fixed: 2*l.fresh.SearchBlocks() + l.tops.Blocks(), B: l.bound.B}
}

// HeadLevels is the height of the tree that finds a version's first roster page.
func (l *List) HeadLevels() int { return l.roster.HeadLevels() }
