package relaxation

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/internal/taxonomy"
	"github.com/tinct/tinct/pager"
)

const colorLimit = 3000

// build gives each node the colors of the key that is its name.
func build(t *testing.T, edges []taxonomy.Edge, colors map[string][]uint32) (*pager.File, *Index, *taxonomy.Graph) {
	graph, err := taxonomy.New(edges, func(name string) string { return name })
	keyedtest.Must(t, err)
	terms := &Taxonomy{Graph: graph, Keys: map[string][]*taxonomy.Node{}, Prefixes: map[string][]*taxonomy.Node{}}
	for _, n := range graph.Nodes {
		if prefix, ok := strings.CutSuffix(n.Name, "*"); ok {
			terms.Prefixes[prefix] = []*taxonomy.Node{n}
		} else {
			terms.Keys[n.Name] = []*taxonomy.Node{n}
		}
	}
	file := pagertest.Build(t, keyedtest.BlockSize, 0, func(file *pager.Writer) error {
		return keyedtest.Of(colors).Feed(t.Context(), NewWriter(file, terms, colorLimit, 1<<20))
	})
	ix, err := Open(file, pagertest.Reader(t, file), colorLimit)
	keyedtest.Must(t, err)
	return file, ix, graph
}

func colorsUnder(n *taxonomy.Node, lists keyedtest.Lists) *roaring.Bitmap {
	ranks := lists.Between([]byte(n.Name), []byte(n.Name))
	if prefix, ok := strings.CutSuffix(n.Name, "*"); ok {
		ranks = lists.Prefix([]byte(prefix))
	}
	colors := roaring.BitmapOf(lists.Colors(ranks)...)
	for _, child := range n.Children {
		colors.Or(colorsUnder(child, lists))
	}
	return colors
}

// relaxed is the nearest node with enough colors, and of those the one with the fewest. Failing that it
// is the farthest of the nodes with the most. Names break ties.
func relaxed(start *taxonomy.Node, atLeast uint64, under map[*taxonomy.Node]*roaring.Bitmap) *taxonomy.Node {
	count := func(n *taxonomy.Node) uint64 { return under[n].GetCardinality() }
	fullest := start
	seen := map[*taxonomy.Node]bool{}
	for level := []*taxonomy.Node{start}; len(level) > 0; {
		slices.SortFunc(level, func(a, b *taxonomy.Node) int {
			return cmp.Or(cmp.Compare(count(a), count(b)), cmp.Compare(a.Name, b.Name))
		})
		var above []*taxonomy.Node
		most := level[0]
		for _, n := range level {
			if count(n) >= atLeast {
				return n
			}
			if count(n) > count(most) {
				most = n
			}
			for _, parent := range n.Parents {
				if !seen[parent] {
					seen[parent] = true
					above = append(above, parent)
				}
			}
		}
		if count(most) >= count(fullest) {
			fullest = most
		}
		level = above
	}
	return fullest
}

func TestRelaxEqualsBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	edges := []taxonomy.Edge{{Child: "n12*", Parent: "n7"}}
	colors := map[string][]uint32{}
	for i := 3; i < 250; i++ {
		name := fmt.Sprint("n", i)
		for range 1 + random.IntN(3)/2 {
			edges = append(edges, taxonomy.Edge{Child: name, Parent: fmt.Sprint("n", random.IntN(i))})
		}
		for range random.IntN(3) * 15 {
			colors[name] = append(colors[name], uint32(random.IntN(colorLimit)))
		}
	}
	file, ix, graph := build(t, edges, colors)
	lists := keyedtest.Of(colors)
	under := map[*taxonomy.Node]*roaring.Bitmap{}
	for _, n := range graph.Nodes {
		under[n] = colorsUnder(n, lists)
	}
	r := pagertest.Reader(t, file)
	for _, n := range graph.Nodes {
		own := under[n].GetCardinality()
		for _, atLeast := range []uint64{0, own, own + 1, 400, colorLimit + 1} {
			query := fmt.Sprintf("Relax(%q, %d)", n.ID, atLeast)
			var colors colorlist.Bitmap
			answer, err := ix.Relax(r, n.ID, int64(atLeast), &colors)
			want := relaxed(n, atLeast, under)
			if err != nil || answer.Name != want.Name {
				t.Fatalf("%s = %q, %v; want %q", query, answer.Name, err, want.Name)
			}
			keyedtest.SameColors(t, query, colors.Roaring(), under[want].ToArray())
			keyedtest.WithinBound(t, query, r, answer.Bound)
		}
	}
	for _, unknown := range []string{"", "n", "n30x", "z"} {
		answer, err := ix.Relax(r, unknown, 1, new(colorlist.Bitmap))
		if err != nil || answer.IsNode {
			t.Errorf("the unknown term %q gave %v, %v", unknown, answer, err)
		}
		keyedtest.WithinBound(t, "an unknown term", r, answer.Bound)
	}
	keyedtest.Sound(t, file, ix.Check, ix.Describe)
}

func TestTheExampleOfNodes(t *testing.T) {
	file, ix, _ := build(t, []taxonomy.Edge{{Child: "cat", Parent: "pet"}}, map[string][]uint32{"cat": {2}, "pet": {1}})
	keyedtest.StartsWith(t, file, nodesSection, "03 70 65 74 01 00 02 03 63 61 74 02 00 00 01 00 07")
	// Without its last byte, cat has half of a parent.
	keyedtest.Refused(t, file, func(a *pager.Audit) { ix.checkNode(a, place{offset: 7, size: 9}) }, malformedNode)
}
