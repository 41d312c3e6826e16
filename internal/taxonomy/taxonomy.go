// Package taxonomy turns (child, parent) edges into a graph without cycles, and gives each node a
// path such that the nodes under it are the paths with that prefix.
package taxonomy

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/tinct/tinct/internal/fault"
)

// MaxPathLen limits how deep a taxonomy is: a level takes a byte for up to 256 siblings.
const MaxPathLen = 4096

// Edge puts Child under Parent.
type Edge struct{ Child, Parent string }

// Node is a term or a category.
type Node struct {
	ID   string // what its spellings have in common
	Name string // the least of them
	// Parents and Children are in ID order. A node has its Path under one parent, its Home. Each other
	// parent has a single leaf in its place, so that paths number no more than edges and roots.
	Parents, Children []*Node
	Home              *Node
	Path              []byte
	Number            int // its place in the Graph's Nodes
}

// Graph is a taxonomy.
type Graph struct {
	Root  *Node   // stands above the nodes without parents, and is not one of their Parents
	Nodes []*Node // without Root, parents before their children
}

// ChildPath is the path of child number i.
func (n *Node) ChildPath(i int) []byte {
	path := bytes.Clone(n.Path)
	for shift := max(bits.Len(uint(len(n.Children)-1))-1, 0) / 8 * 8; shift >= 0; shift -= 8 {
		path = append(path, byte(i>>shift))
	}
	return path
}

// New joins the names to which idOf gives one ID.
func New(edges []Edge, idOf func(name string) string) (*Graph, error) {
	byID := map[string]*Node{}
	node := func(name string) *Node {
		id := idOf(name)
		if byID[id] == nil {
			byID[id] = &Node{ID: id, Name: name}
		}
		byID[id].Name = min(byID[id].Name, name)
		return byID[id]
	}
	for _, e := range edges {
		child := node(e.Child)
		child.Parents = append(child.Parents, node(e.Parent))
	}
	inIDOrder := func(a, b *Node) int { return cmp.Compare(a.ID, b.ID) }
	all := slices.SortedFunc(maps.Values(byID), inIDOrder)
	g := &Graph{Root: new(Node)}
	for _, n := range all {
		slices.SortFunc(n.Parents, inIDOrder)
		if n.Parents = slices.Compact(n.Parents); len(n.Parents) == 0 {
			g.Root.Children = append(g.Root.Children, n)
		}
		for _, parent := range n.Parents {
			parent.Children = append(parent.Children, n)
		}
	}
	return g, g.order(all)
}

// order lists each node once all its parents are listed, and houses it under the first of them.
func (g *Graph) order(all []*Node) error {
	listedParents := map[*Node]int{}
	for next, n := 0, g.Root; ; next, n = next+1, g.Nodes[next] {
		for i, child := range n.Children {
			if listedParents[child]++; child.Home == nil {
				child.Home, child.Path = n, n.ChildPath(i)
			}
			if len(child.Path) > MaxPathLen {
				return fault.Invalid("the taxonomy is too deep at %q: the limit is about %d levels", child.Name, MaxPathLen)
			}
			if listedParents[child] >= len(child.Parents) {
				child.Number, g.Nodes = len(g.Nodes), append(g.Nodes, child)
			}
		}
		if next == len(g.Nodes) {
			break
		}
	}
	unlisted := func(n *Node) bool { return listedParents[n] < len(n.Parents) }
	if i := slices.IndexFunc(all, unlisted); i >= 0 {
		return cycleAbove(all[i], unlisted)
	}
	return nil
}

// cycleAbove follows unlisted parents, of which each unlisted node has one, until it comes round.
func cycleAbove(n *Node, unlisted func(*Node) bool) error {
	var names []string
	passed := map[*Node]int{}
	for ; passed[n] == 0; n = n.Parents[slices.IndexFunc(n.Parents, unlisted)] {
		names = append(names, fmt.Sprintf("%q", n.Name))
		passed[n] = len(names)
	}
	names = names[passed[n]-1:]
	names = append(names, names[0])
	const mostNamed = 20
	if len(names) > mostNamed {
		names = slices.Replace(names, mostNamed-1, len(names)-1, "...")
	}
	return fault.Invalid("the taxonomy has a cycle: %s", strings.Join(names, " is under "))
}
