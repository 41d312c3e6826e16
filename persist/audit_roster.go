package persist

import (
	"fmt"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// Audit checks each page by itself. stamps has the stamp of each block that may be listed, if the
// audit is thorough.
func (ro *Roster) Audit(a *pager.Audit, stamps []uint32) {
	pages, listed := uint64(ro.pages.Blocks()), make([]bool, len(stamps))
	ro.heads.Audit(a, outline.Number[uint64], func(e fusion.Entry, holds func(bool, string)) { holds(e.Value <= pages, "a head is no page") })
	payload := int64(ro.pages.Payload())
	for offset := int64(0); offset < ro.pages.Size; offset += payload {
		if !a.Touches(ro.pages, offset, payload) {
			continue
		}
		d := wire.NewDecoder(a.Bytes(ro.pages, offset, payload))
		page := nextRosterPage(&d)
		if !a.Require(!d.Failed() && page.successors.Sound(), ro.pages, offset, "a page is malformed") {
			return
		}
		a.Claim(ro.pages, offset, int64(d.Offset()), "roster page", page.describe)
		for _, e := range page.successors.Entries() {
			a.Require(e.Value <= pages, ro.pages, offset, "a successor is no page")
		}
		for at := 0; at < len(page.listings) && a.Thorough(); at += listingSize {
			l := listingIn(page.listings[at:])
			if a.Require(int64(l.block) < int64(len(stamps)) && stamps[l.block] == l.stamp && l.born <= l.dead, ro.pages, offset, "a listing does not match its block") {
				listed[l.block] = true
			}
		}
	}
	for _, ok := range listed {
		a.Require(ok, ro.pages, 0, "a block is never listed")
	}
}

func (p rosterPage) describe(r *outline.Record) {
	for _, e := range p.successors.Entries() {
		next := outline.Text("none")
		if e.Value > 0 {
			next = outline.Number(e.Value - 1)
		}
		r.Note(fmt.Sprint("successor from version ", e.Key), next)
	}
	r.Head("list block", "newest rank", "born", "dead")
	for at := 0; at < len(p.listings); at += listingSize {
		l := listingIn(p.listings[at:])
		dead := outline.Text("never")
		if l.dead != stillListed {
			dead = outline.Number(l.dead)
		}
		r.Row(outline.Number(l.block), outline.Number(l.stamp), outline.Number(l.born), dead)
	}
}

// AuditVersion gives visit the blocks of one version in order, and checks that its pages are full enough.
func (ro *Roster) AuditVersion(a *pager.Audit, version uint32, visit func(block uint32)) {
	calls, before := 0, 0
	a.Fail(ro.Walk(a.Reader, new(RosterWalk), version, 0, func(blocks []uint32) error {
		if err := a.Fetch(); err != nil {
			return err
		}
		// The first call comes before any page.
		a.Require(calls < 2 || before+len(blocks) > mergedListings(ro.pages.Payload()), ro.pages, 0, underFloor)
		calls, before = calls+1, len(blocks)
		for i := 0; i < len(blocks) && a.OK(); i++ {
			visit(blocks[i])
		}
		return a.Err()
	}))
}

// Lifetimes gives the tiles of the blocks numbered below count. Their Right is their stamp plus one,
// and their Left is for the caller to fill in. It looks only at the pages born while they were.
func (ro *Roster) Lifetimes(r *pager.Reader, count int) ([]outline.Tile, error) {
	tiles, payload := make([]outline.Tile, count), int64(ro.pages.Payload())
	for number := range min(ro.pages.Blocks(), int64(count)) {
		data, err := r.Read(nil, ro.pages, number*payload, payload, "roster page")
		if err != nil {
			return nil, err
		}
		d := wire.NewDecoder(data)
		for listings := nextRosterPage(&d).listings; len(listings) > 0; listings = listings[listingSize:] {
			if l := listingIn(listings); int64(l.block) < int64(count) {
				tiles[l.block] = outline.Tile{Number: int(l.block), Right: uint64(l.stamp) + 1, Born: uint64(l.born), Dead: uint64(l.dead)}
			}
		}
	}
	return tiles, nil
}
