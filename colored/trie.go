package colored

import "github.com/tinct/tinct/internal/wire"

// trieWalk follows the compacted trie of keys that come in rising order, and closes each node
// when its last key has passed. S is what the user tracks for a subtree.
type trieWalk[S any] struct {
	// close finishes a node, and may change what its parent will see of it. The top node's
	// parent has depth -1.
	close func(label []byte, parentDepth int, node *S) error
	// join adds a closed child to the subtree that stands before it.
	join func(parent, child *S)

	key   []byte
	stack []openNode[S]
}

type openNode[S any] struct {
	depth int
	state S
}

// advance closes the nodes that key is not under, and returns the bytes it shares with the last key.
func (t *trieWalk[S]) advance(key []byte) (shared int, err error) {
	shared = wire.SharedLen(t.key, key)
	return shared, t.closeBelow(shared)
}

// push opens the node of the key last given to advance.
func (t *trieWalk[S]) push(key []byte, leaf S) {
	t.key = append(t.key[:0], key...)
	t.stack = append(t.stack, openNode[S]{len(key), leaf})
}

// finish closes every node.
func (t *trieWalk[S]) finish() error { return t.closeBelow(-1) }

func (t *trieWalk[S]) closeBelow(depth int) error {
	for last := len(t.stack) - 1; last >= 0 && t.stack[last].depth > depth; last-- {
		node := &t.stack[last]
		parentDepth := depth
		if last > 0 {
			parentDepth = max(depth, t.stack[last-1].depth)
		}
		if err := t.close(t.key[:node.depth], parentDepth, &node.state); err != nil {
			return err
		}
		if last == 0 || t.stack[last-1].depth < depth {
			// The keys branch at a new node, whose first child this is.
			node.depth = depth
			return nil
		}
		t.join(&t.stack[last-1].state, &node.state)
		t.stack = t.stack[:last]
	}
	return nil
}
