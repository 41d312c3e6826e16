package intkeys

import (
	"bytes"
	"hash/maphash"

	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/colored/keytree"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/pager"
)

const leafRecord = "leaf of integer keys"

// Check verifies the index, and that it holds what the header states.
func (ix *Index) Check(a *pager.Audit, stated keyed.Totals) {
	c := checker{Index: ix, a: a, seed: maphash.MakeSeed(), lastRank: -1}
	for number := int64(0); number < ix.leaves.Blocks() && a.OK(); number++ {
		c.checkLeaf(number)
	}
	a.Require(c.lastRank+1 == stated.Keys && c.pairs == stated.Pairs, ix.leaves, 0, keyed.Miscounted)
	c.checkDirectory()
	ix.ranks.Check(a, c.rankStarts)
	ix.recency.Check(a, stated.Colors, func(leaf int64, colors []uint32) { c.sum -= c.hash(leaf, colors) })
	a.Require(c.sum == 0, ix.leaves, 0, "the recency list does not have the colors of each leaf")
}

type checker struct {
	*Index
	a          *pager.Audit
	lastKey    uint64
	lastRank   int64
	pairs      int64
	firstKeys  []uint64
	rankStarts []uint64
	// sum has a hash of each color with its leaf, so that two copies can be compared in any order.
	seed maphash.Seed
	sum  uint64

	list, union colorlist.Set
}

func (c *checker) hash(leaf int64, colors []uint32) (sum uint64) {
	for _, color := range colors {
		sum += maphash.Comparable(c.seed, uint64(leaf)<<32|uint64(color))
	}
	return sum
}

func (c *checker) checkLeaf(number int64) {
	payload := int64(c.leaves.Payload())
	require := func(holds bool, broken string) bool { return c.a.Require(holds, c.leaves, number*payload, broken) }
	l := openLeaf(c.a.Bytes(c.leaves, number*payload, payload))
	c.union.Reset()
	for first := true; l.next() && c.a.OK(); first = false {
		continues := first && number > 0 && l.rank == c.lastRank && l.key == c.lastKey
		follows := l.rank == c.lastRank+1 && (l.rank == 0 || l.key > c.lastKey)
		require(continues || follows, "keys are out of order")
		if first {
			c.firstKeys = append(c.firstKeys, l.key)
			c.rankStarts = append(c.rankStarts, keyed.BlockStart(l.rank, continues))
		}
		c.lastKey, c.lastRank = l.key, l.rank
		colors, ok := colorset.Decode(&c.list, l.list, c.colorLimit)
		require(ok, malformedLeaf)
		c.pairs += int64(len(colors))
		c.union.Add(colors)
	}
	require(!l.failed(), malformedLeaf)
	c.sum += c.hash(number, c.union.Sorted())
	c.a.Claim(c.leaves, number*payload, int64(l.size), leafRecord, nil)
}

func (c *checker) checkDirectory() {
	const broken = "a leaf does not start where the directory says"
	next := 0
	c.directory.Check(c.a, func(key []byte, value keytree.Value, at int64) {
		for next+1 < len(c.rankStarts) && c.rankStarts[next+1] == c.rankStarts[next] {
			next++
		}
		var want []byte
		if 0 < next && next < len(c.rankStarts) {
			want = appendStart(nil, c.firstKeys[next], c.rankStarts[next]%2 == 1)
		}
		c.a.Require(bytes.Equal(key, want) && value[0] == int64(next), c.directory.Section(), at, broken)
		next++
	})
	c.a.Require(next == max(len(c.rankStarts), 1), c.directory.Section(), 0, broken)
}
