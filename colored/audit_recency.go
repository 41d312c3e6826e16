package colored

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// auditedVersions are walked from end to end. All of them would take as many walks as there are keys.
const auditedVersions = 16

func (l *recencyList) audit(a *pager.Audit, s Summary) {
	var stamps []uint32
	var set colorlist.Set
	payload := int64(l.blocks.Payload())
	for offset := int64(0); offset < l.blocks.Size; offset += payload {
		if !a.Touches(l.blocks, offset, payload) {
			continue
		}
		data := a.Bytes(l.blocks, offset, payload)
		var newest int64
		a.Require(eachEntry(data, func(rank int64, list colorlist.List) bool {
			_, ok := checkedColors(&set, list, s.colorLimit)
			newest = rank
			return ok && rank < s.Keys
		}), l.blocks, offset, "an entry is malformed")
		stamps = append(stamps, uint32(newest))
		d := wire.NewDecoder(data)
		d.Bytes()
		a.Claim(l.blocks, offset, int64(d.Offset()), "recency block", func(r *outline.Record) {
			r.Note("list block", outline.Number(offset/payload))
			r.Head(listColumns("rank")...)
			eachEntry(data, func(rank int64, list colorlist.List) bool {
				r.Row(append([]outline.Cell{outline.Number(rank)}, listCells(list, set.Decode(list))...)...)
				return true
			})
		})
	}
	if !a.Thorough() {
		stamps = nil
	}
	l.roster.Audit(a, stamps)
	for i := int64(1); i <= auditedVersions && s.Keys > 0 && a.Thorough(); i++ {
		colors := l.auditVersion(a, (s.Keys-1)*i/auditedVersions)
		a.Require(i < auditedVersions || colors == s.Colors, l.blocks, 0, "the last version does not hold every color")
	}
}

// auditVersion returns the number of colors in one version.
func (l *recencyList) auditVersion(a *pager.Audit, version int64) int64 {
	var set colorlist.Set
	seen, payload := roaring.New(), int64(l.blocks.Payload())
	blocks, liveBefore, oldest := 0, uint64(0), version
	l.roster.AuditVersion(a, uint32(version), func(block uint32) {
		offset, known, newer := int64(block)*payload, seen.GetCardinality(), oldest
		eachEntry(a.Bytes(l.blocks, offset, payload), func(rank int64, list colorlist.List) bool {
			if rank <= version {
				a.Require(rank <= newer, l.blocks, offset, "blocks are out of order")
				oldest = min(oldest, rank)
				seen.AddMany(set.Decode(list))
			}
			return true
		})
		live := seen.GetCardinality() - known
		a.Require(blocks < 2 || liveBefore+live >= uint64(l.floor), l.blocks, offset, "two neighbours have too few live entries")
		blocks, liveBefore = blocks+1, live
	})
	return int64(seen.GetCardinality())
}
