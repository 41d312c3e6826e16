package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/tinct/tinct/engine"
)

func TestExplanationMergesNeighboursWithinAStep(t *testing.T) {
	var reads explanation
	for _, read := range [][2]int64{{2, 9}, {2, 7}, {1, 6}, {2, 12}, {2, 8}, {2, 8}, {0, 3}} {
		reads.Query.add(engine.BlockRead{Round: read[0], Block: read[1], Section: "lists", Purpose: "colors"})
	}
	reads.Query.add(engine.BlockRead{Round: 2, Block: 10, Section: "lists", Purpose: "keys"})
	reads.Names.add(engine.BlockRead{Round: 1, Block: 20, Section: "names", Purpose: "text"})

	const want = `cached: colors, block 3 in lists
round 1: colors, block 6 in lists
round 2: colors, blocks 7-9 12 in lists
round 2: keys, block 10 in lists
total: 6 blocks of at most 9, in 3 reads and 2 rounds; 1 cache hit
names: 1 block, outside the bound
  round 1: text, block 20 in names`
	if got := strings.Join(reads.lines(engine.Stats{Blocks: 6, BoundBlocks: 9, Reads: 3, Rounds: 2, CacheHits: 1}, 1), "\n"); got != want {
		t.Errorf("got\n%s", got)
	}

	const wantJSON = `{"query":[],"names":[{"round":1,"section":"names","purpose":"text","blocks":[[20,20]]}]}`
	if got, err := json.Marshal(explanation{Names: reads.Names}); err != nil || string(got) != wantJSON {
		t.Errorf("got %s, %v", got, err)
	}
}
