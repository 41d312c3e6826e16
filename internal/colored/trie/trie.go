// Package trie visits the compacted trie of sorted keys without building it. The keys car, cart and
// cat close the nodes cart, car, cat and ca, in that order.
package trie

import "github.com/tinct/tinct/internal/wire"

// Walk follows the compacted trie of keys that come in rising order, and closes each node
// when its last key has passed. S is what the user tracks for a subtree.
type Walk[S any] struct {
	// Close finishes a node, and may change what its parent will see of it. The top node's
	// parent has depth -1.
	Close func(label []byte, parentDepth int, node *S) error
	// Join adds a closed child to the subtree that stands before it.
	Join func(parent, child *S)

	key   []byte
	stack []openNode[S]
}

type openNode[S any] struct {
	depth int
	state S
}

// Advance closes the nodes that key is not under, and returns the bytes it shares with the last key.
func (t *Walk[S]) Advance(key []byte) (shared int, err error) {
	shared = wire.SharedLen(t.key, key)
	return shared, t.closeBelow(shared)
}

// Push opens the node of the key last given to Advance.
func (t *Walk[S]) Push(key []byte, leaf S) {
	t.key = append(t.key[:0], key...)
	t.stack = append(t.stack, openNode[S]{len(key), leaf})
}

// Finish closes every node.
func (t *Walk[S]) Finish() error { return t.closeBelow(-1) }

func (t *Walk[S]) closeBelow(depth int) error {
	for last := len(t.stack) - 1; last >= 0 && t.stack[last].depth > depth; last-- {
		node := &t.stack[last]
		parentDepth := depth
		if last > 0 {
			parentDepth = max(depth, t.stack[last-1].depth)
		}
		if err := t.Close(t.key[:node.depth], parentDepth, &node.state); err != nil {
			return err
		}
		if last == 0 || t.stack[last-1].depth < depth {
			// The keys branch at a new node, whose first child this is.
			node.depth = depth
			return nil
		}
		t.Join(&t.stack[last-1].state, &node.state)
		t.stack = t.stack[:last]
	}
	return nil
}
