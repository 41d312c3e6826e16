package persist

import (
	"encoding/binary"
	"math"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// A roster is a persistent list of the blocks of another one, many to a page, so that a walk learns
// of many blocks with each read. Their stamps fall or stay along the list. It is two sections, and a
// third that roster_pages.go describes.
//
// The first has a page in each block:
//
//	count       uvarint
//	listings    in list order, each four uint32s: the block's number, its stamp, the version
//	            in which it joined the list, and the one in which it left or else 2^32 - 1
//	successors  a fusion map from version to the next page's number plus one, or to zero
//
// The second is a fusion tree from version to the first page's number plus one. A version of the list is
// the listings with joined <= version < left, along that page and its successors.
//
// If block 7 joins in version 0, block 8 goes before it in version 1, and block 7 leaves in
// version 2, the only page is:
//
//	02                                                   two listings
//	08 00 00 00  04 00 00 00  01 00 00 00  ff ff ff ff   block 8, stamp 4, from version 1 on
//	07 00 00 00  03 00 00 00  00 00 00 00  02 00 00 00   block 7, stamp 3, in versions 0 and 1
//	01 00 00 00 00                                       from version 0, no page follows
const (
	headsSuffix = "-heads"
	listingSize = 16
	// A page is copied rather than given more successors than this.
	maxSuccessors = 8
	// pageOverhead is room for the count and for a map of maxSuccessors.
	pageOverhead = 104
	stillListed  = math.MaxUint32
)

type listing struct{ block, stamp, born, dead uint32 }

func (l listing) append(dst []byte) []byte {
	for _, field := range [...]uint32{l.block, l.stamp, l.born, l.dead} {
		dst = binary.LittleEndian.AppendUint32(dst, field)
	}
	return dst
}

func pageCapacity(payload int) int { return (payload - pageOverhead) / listingSize }

// mergedListings is the most live listings that two neighbouring pages are merged with.
func mergedListings(payload int) int { return pageCapacity(payload) * 3 / 4 }

type rosterPage struct {
	listings   []byte
	successors fusion.Map
}

func nextRosterPage(d *wire.Decoder) rosterPage {
	count := d.Int(d.Left())
	listings := d.Take(count * listingSize)
	return rosterPage{listings, fusion.Next(d)}
}

func (p *rosterPage) count() int { return len(p.listings) / listingSize }

func (p *rosterPage) listing(i int) listing {
	fields := p.listings[i*listingSize:][:listingSize]
	field := binary.LittleEndian.Uint32
	return listing{field(fields), field(fields[4:]), field(fields[8:]), field(fields[12:])}
}

// appendLive appends the page's blocks of one version down to a stamp. It returns the next page's
// number plus one, or zero if the walk ends here.
func (p *rosterPage) appendLive(blocks []uint32, version, leastStamp uint32) (_ []uint32, next uint64) {
	for i := range p.count() {
		l := p.listing(i)
		if version < l.born || version >= l.dead {
			continue
		}
		if l.stamp < leastStamp {
			return blocks, 0
		}
		blocks = append(blocks, l.block)
	}
	return blocks, p.successors.Floor(uint64(version))
}

// Roster is an open roster. It is safe for concurrent use.
type Roster struct {
	pages *pager.Section
	heads *fusion.Tree
	lives *pager.Section // nil in format 1
}

// OpenRoster pins the way to the first page, as far as the file allows.
func OpenRoster(file *pager.File, r *pager.Reader, name string) (ro *Roster, err error) {
	pages, err := file.Section(name)
	if err != nil {
		return nil, err
	}
	heads, err := fusion.OpenTree(file, r, name+headsSuffix)
	if err != nil {
		return nil, err
	}
	ro = &Roster{pages: pages, heads: heads}
	return ro, ro.openLives(file, r, name+livesSuffix)
}

// HeadLevels is the height of the tree that leads to the first page.
func (ro *Roster) HeadLevels() int { return ro.heads.Height() }

// Bound adds the roster's own reads to a bound of 3 or more listed blocks. Every page but the last
// is wanted whole, and any two of those list more than mergedListings.
func (ro *Roster) Bound(listed pager.Bound) pager.Bound {
	// The listed blocks that no result pays for are taken off what two pages list.
	paidPerTwoPages := int64(mergedListings(ro.pages.Payload())) + 1 - listed.Fixed
	listed.PerBlock *= 1 + 2/float64(paidPerTwoPages)
	const unpaidPages = 2 // the last, and one without a partner
	if ro.hasLivesInMemory() {
		return listed.Plus(unpaidPages + max(pagesInVain, ro.heads.SearchBlocks()))
	}
	return listed.Plus(unpaidPages + ro.heads.SearchBlocks())
}

// RosterWalk is one query's way along a roster. It keeps its buffers, and can be used again.
type RosterWalk struct {
	head   [1]fusion.Probe
	page   []byte
	blocks []uint32
	// For Find.
	pages []int64
	found []uint32
}

// Walk finds the blocks at the front of one version of the list, down to a stamp. It gives visit
// those of each page, which must Fetch: its reads then share a round with that of the next page.
func (ro *Roster) Walk(r *pager.Reader, w *RosterWalk, version, leastStamp uint32, visit func(blocks []uint32) error) error {
	w.head[0].Key = uint64(version)
	w.blocks = w.blocks[:0]
	if err := ro.heads.Floor(r, w.head[:], "roster head"); err != nil {
		return err
	}
	payload := int64(ro.pages.Payload())
	next := w.head[0].Value // a page's number plus one
	for unread := ro.pages.Blocks(); ; unread-- {
		offset := (int64(uint32(next)) - 1) * payload
		if next > 0 {
			w.page = r.Want(w.page, ro.pages, offset, payload, "roster page")
		}
		if err := visit(w.blocks); err != nil || next == 0 {
			return err
		}
		d := wire.NewDecoder(w.page)
		page := nextRosterPage(&d)
		if d.Failed() || unread == 0 {
			return ro.pages.Corrupt(offset, "a page is malformed, or is reached twice")
		}
		w.blocks, next = page.appendLive(w.blocks[:0], version, leastStamp)
	}
}
