package recency

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/pager"
)

// checkedVersions are walked from end to end. All of them would take as many walks as there are keys.
const checkedVersions = 16

// Check verifies the list, and that its last version has so many colors. It gives visit each list of the
// fresh blocks.
func (l *List) Check(a *pager.Audit, colors int64, visit func(rank int64, colors []uint32)) {
	l.roster.Audit(a, l.checkBlocks(a))
	if l.fresh != nil {
		l.checkFresh(a, visit)
	}
	for i := int64(1); i <= checkedVersions && l.keys > 0 && a.OK(); i++ {
		found := l.checkVersion(a, (l.keys-1)*i/checkedVersions)
		a.Require(i < checkedVersions || found == colors, l.blocks, 0, "the last version does not hold every color")
	}
}

// checkBlocks checks each block by itself, and returns the rank of each one's newest pair.
func (l *List) checkBlocks(a *pager.Audit) (stamps []uint32) {
	var set colorlist.Set
	payload := int64(l.blocks.Payload())
	for offset := int64(0); offset < l.blocks.Size && a.OK(); offset += payload {
		data := a.Bytes(l.blocks, offset, payload)
		var newest int64
		sound := eachEntry(data, func(rank int64, list colorlist.List) bool {
			_, ok := colorset.Decode(&set, list, l.colorLimit)
			newest = rank
			return ok && rank < l.keys
		})
		a.Require(sound, l.blocks, offset, malformedEntry)
		a.Claim(l.blocks, offset, usedBytes(data), blockRecord, nil)
		stamps = append(stamps, uint32(newest))
	}
	return stamps
}

func (l *List) checkFresh(a *pager.Audit, visit func(rank int64, colors []uint32)) {
	var set colorlist.Set
	var starts []uint64
	payload, last := int64(l.blocks.Payload()), int64(-1)
	for block := int64(0); block < l.freshCount && a.OK(); block++ {
		eachEntry(a.Bytes(l.blocks, block*payload, payload), func(rank int64, list colorlist.List) bool {
			if int64(len(starts)) == block {
				starts = append(starts, keyed.BlockStart(rank, rank == last))
			}
			visit(rank, set.Decode(list))
			inOrder := rank >= last
			last = rank
			return a.Require(inOrder, l.blocks, block*payload, "fresh blocks are out of order")
		})
	}
	l.fresh.Check(a, starts)
	if l.tops != nil {
		l.tops.Check(a, func(set *colorlist.Set, block int64) {
			eachEntry(a.Bytes(l.blocks, block*payload, payload), func(_ int64, list colorlist.List) bool { return set.AddList(list) })
		})
	}
}

// checkVersion returns the number of colors in one version.
func (l *List) checkVersion(a *pager.Audit, version int64) int64 {
	var set colorlist.Set
	var seen distinctColors
	payload := int64(l.blocks.Payload())
	blocks, liveBefore, oldest := 0, int64(0), version
	l.roster.AuditVersion(a, uint32(version), func(block uint32) {
		offset, known, newer := int64(block)*payload, seen.count, oldest
		eachEntry(a.Bytes(l.blocks, offset, payload), func(rank int64, list colorlist.List) bool {
			if rank <= version {
				a.Require(rank <= newer, l.blocks, offset, "blocks are out of order")
				oldest = min(oldest, rank)
				seen.add(set.Decode(list))
			}
			return true
		})
		live := seen.count - known
		a.Require(blocks < 2 || liveBefore+live >= int64(l.leastLive), l.blocks, offset, "two neighbours have too few live entries")
		blocks++
		liveBefore = live
	})
	return seen.count
}

// distinctColors counts colors that come in any order. One roaring bitmap would take quadratic time for
// scattered colors, since each new container moves all those after it.
type distinctColors struct {
	byTopByte [256]*roaring.Bitmap
	count     int64
}

func (d *distinctColors) add(colors []uint32) {
	for _, color := range colors {
		top := color >> 24
		if d.byTopByte[top] == nil {
			d.byTopByte[top] = roaring.New()
		}
		if d.byTopByte[top].CheckedAdd(color) {
			d.count++
		}
	}
}
