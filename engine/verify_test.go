package engine

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

// plant changes one byte after another under a valid checksum, in the sections named by invariants,
// until Verify has reported each of those. An invariant is "section: the start of its message", led
// by "other>" if it is to be broken from another section.
func plant(t *testing.T, path string, invariants ...string) {
	const blockSize, payload = fixtureBlockSize, fixtureBlockSize - 4
	info := openIndex(t, path, Options{}).Info()
	// Spare blocks let the header claim more than the structures use.
	image := append(must(os.ReadFile(path)), make([]byte, 2*blockSize)...)
	rng := rand.New(rand.NewPCG(1, 1))
	for _, section := range info.Sections {
		var wanted []string
		invariants = slices.DeleteFunc(invariants, func(invariant string) bool {
			if rest, ok := strings.CutPrefix(invariant, section.Name+">"); ok {
				wanted = append(wanted, rest)
			} else if strings.HasPrefix(invariant, section.Name+": ") {
				wanted = append(wanted, invariant)
			} else {
				return false
			}
			return true
		})
		changes := []func(byte) byte{
			func(b byte) byte { return b - 1 }, func(b byte) byte { return b + 1 }, func(byte) byte { return 0 },
			func(b byte) byte { return b + 4 }, func(b byte) byte { return b ^ 0x40 }, func(b byte) byte { return b ^ 0x84 },
		}
		for _, trial := range rng.Perm(int(section.Bytes) * len(changes)) {
			offset := int64(trial / len(changes))
			if len(wanted) == 0 {
				break
			}
			block := section.FirstBlock + offset/payload
			at := &image[block*blockSize+offset%payload]
			was := *at
			*at = changes[trial%len(changes)](was)
			reseal(image)
			if ix, err := OpenReader(bytes.NewReader(image), Options{}); err == nil {
				if damage, ok := errors.AsType[*CorruptError](ix.Verify(t.Context())); ok {
					wanted = slices.DeleteFunc(wanted, func(invariant string) bool { return strings.HasPrefix(damage.Reason, invariant) })
				}
			}
			*at = was
		}
		invariants = append(invariants, wanted...)
	}
	for _, invariant := range invariants {
		t.Errorf("no change was caught as %q", invariant)
	}
}

func TestVerifyCatchesEachInvariantOfPoints(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(2, 2))
	small := func(count int, stride int64) (points []Point) {
		for i := range int64(count) {
			points = append(points, Point{X: i * stride, Y: 1000 + rng.Int64N(1000)})
		}
		return points
	}
	plant(t, buildPoints(t, small(130, 3), BuildOptions{BlockSize: 512, BlockPoints: 3, FanOut: 3}),
		"header>base-nodes: the header miscounts", "header>base-nodes: a base structure is taller", "header>routes: its size does not fit",
		"header>point-blocks: no record accounts", "header>point-blocks: its records and padding", "header>top-nodes: a pointer has the wrong least y",
		"header>top-nodes: a node with children is not full",
		"leaf-splits: a fusion map is malformed", "leaf-splits: leaves are out of order", "leaf-splits>top-nodes: a point is outside",
		"routes: a route and the tree disagree", "top-nodes>routes: a path structure does not hold", "top-nodes: a top node is malformed",
		"top-nodes: a pointer leads out", "base-nodes: a catalogue is malformed", "base-nodes: a successor tree is malformed",
		"base-nodes: a start table and", "base-nodes: a node's splits", "base-nodes: a point is outside", "base-nodes: a pointer has the wrong",
		"base-nodes>point-blocks: two neighbours have too few", "base-nodes>point-blocks: a column's points are outside",
		"point-blocks: a block of points is malformed", "point-blocks: a list block does not hold",
		"base-nodes: a pointer's first block lacks", "top-nodes: a point is lower than", "base-nodes: a point is lower than")
	plant(t, buildPoints(t, small(14, 1), BuildOptions{BlockSize: 512, BlockPoints: 1, FanOut: 2}),
		"leaf-array: leaves are out of order", "start-table>base-nodes: a start table and", "header>start-table: it does not hold whole slots")
	plant(t, buildPoints(t, small(5, 1), BuildOptions{BlockSize: 512, BlockPoints: 3, FanOut: 3}), "header>point-blocks: a column is not full")
}

func TestVerifyCatchesEachInvariantOfCovers(t *testing.T) {
	t.Parallel()
	m := newModel("zipf", 3, 150)
	for color := range uint32(700) {
		m.add(fmt.Sprint("f", color%7), color*13%2000)
		m.add(fmt.Sprint("f", color%7+1), color*13%2000)
		m.add(fmt.Sprint("f", color%7+2), color*13%2000)
	}
	for i := range 40 {
		m.add(fmt.Sprint("g", i, strings.Repeat("x", 130)), 1)
	}
	plant(t, m.build(t, BuildOptions{BlockSize: 512, Taxonomy: newTaxonomy("a", "b", "b", "c")}),
		"header>covers: the header miscounts", "covers: keys are out of order", "covers: an item is malformed", "covers: a key lies beyond",
		"covers: a merged list is not the union", "covers: a page of one item", "covers-directory: a node is malformed",
		"covers-directory: a node is not in its level", "covers-directory: a node does not start with", "covers-directory: keys are out of order",
		"covers-directory: a position is malformed", "covers-directory: merged nodes do not nest", "covers-directory: a page has the wrong rank",
		"covers-directory: a page does not continue", "covers-directory: a shared page crosses", "taxonomy-nodes: a node is malformed")

	// One change makes the last list equal the other three, which the writer would have merged.
	m = model{}
	for i := range uint32(200) {
		m.add("aa", i*20_000_000)
		m.add("ab", i*20_000_000)
		m.add("ac", i*20_000_000)
		m.add("ad", i*20_000_000+1<<20)
	}
	plant(t, m.build(t, BuildOptions{BlockSize: 512}), "covers: a cover is too large")
	plant(t, buildText(t, BuildOptions{BlockSize: 512}, "one", "two"),
		"names: a group of names is malformed", "header>names: there is not one name")
}

func TestVerifyCatchesEachInvariantOfRanges(t *testing.T) {
	t.Parallel()
	m := model{}
	for i := range uint32(1300) {
		m.add(fmt.Sprintf("%03d", i/30), i%500*(1+i/500%2*6)%500<<16)
	}
	plant(t, m.build(t, BuildOptions{BlockSize: 512, Range: true}),
		"range-blocks: an entry is malformed", "range-blocks: the last version does not hold", "range-roster: a page is malformed",
		"range-roster: a listing does not match", "range-roster: a successor is no page", "range-roster: a block is never listed",
		"range-blocks: two neighbours have too few", "range-roster>range-blocks: blocks are out of order",
		"range-roster-heads: a head is no page")
	plant(t, newModel("zipf", 4, 12).build(t, BuildOptions{BlockSize: 512, PaperLayout: true}),
		"prefix-table: an entry is out of order", "pair-counts: the counts do not rise", "pair-counts: the header miscounts")
}
