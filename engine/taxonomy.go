package engine

import (
	"cmp"
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/taxonomy"
	"github.com/tinct/tinct/internal/words"
	"github.com/tinct/tinct/pager"
)

// Taxonomy arranges terms under broader ones, for [Index.Relax]. Its zero value is empty. A build
// holds it in memory, beside its budget.
//
// A term that is a key of the index has that key's colors, and every term has the colors of those
// under it. In an index of text, terms are normalized like words; one that is not a single word,
// such as "pet animal", can only stand over others.
type Taxonomy struct{ edges []taxonomy.Edge }

// Add puts child under parent. A term may have several parents. A cycle is refused when the build
// starts, with an [ErrInvalid] that names it.
func (t *Taxonomy) Add(child, parent string) error {
	if err := cmp.Or(checkLength("term", []byte(child)), checkLength("term", []byte(parent))); err != nil {
		return err
	}
	if child == "" || parent == "" {
		return fault.Invalid("a term of a taxonomy cannot be empty: %q is under %q", child, parent)
	}
	t.edges = append(t.edges, taxonomy.Edge{Child: child, Parent: parent})
	return nil
}

// termID is cut because folding can make a text many times longer.
func (m meta) termID(term string) string {
	id := m.fold([]byte(term))
	return string(id[:min(len(id), MaxKeyLen)])
}

func (t *Taxonomy) prepare(m meta) (*colored.Taxonomy, error) {
	if t == nil {
		return nil, nil
	}
	graph, err := taxonomy.New(t.edges, m.termID)
	if err != nil {
		return nil, err
	}
	prepared := &colored.Taxonomy{Graph: graph, Keys: map[string][]*taxonomy.Node{}, Prefixes: map[string][]*taxonomy.Node{}}
	splitter := words.NewSplitter(m.words)
	for _, n := range graph.Nodes {
		terms := []words.Term{{Key: []byte(n.ID)}}
		if m.kind == kindText {
			if reading := splitter.Read([]byte(n.Name)); reading.IsWord() {
				terms = reading.Terms
			}
		}
		if len(terms) != 1 {
			continue
		}
		owners := prepared.Keys
		if terms[0].Prefix {
			owners = prepared.Prefixes
		}
		key := string(terms[0].Key)
		owners[key] = append(owners[key], n)
	}
	return prepared, nil
}

// Relaxation is the colors under a term of a taxonomy.
type Relaxation struct {
	Colors *roaring.Bitmap
	Node   string // the term that they are under
}

// Relax returns the colors under a term of the index's [Taxonomy]. If those are fewer than atLeast,
// it climbs to the nearest broader term that has so many; of several as near, to the one with the
// fewest. If none has enough, it stops at the one with the most. A term that the taxonomy lacks has
// only its own colors.
func (ix *Index) Relax(ctx context.Context, term string, atLeast int) (Relaxation, Stats, error) {
	var node string
	colors, stats, err := ix.colors(ctx, func(r *pager.Reader) (answer colored.Answer, err error) {
		if ix.snapshot != nil {
			return answer, &NotBuiltError{Reason: "a collection has no taxonomy; merge it into a file that has one"}
		}
		if !ix.own.Colored.HasTaxonomy() {
			return answer, &NotBuiltError{Option: "Taxonomy", Reason: "it has no taxonomy"}
		}
		answer, node, err = ix.own.Colored.Relax(r, ix.meta.termID(term), int64(atLeast))
		if err != nil || answer.Colors != nil {
			return answer, err
		}
		// The taxonomy lacks the term.
		node = term
		own, err := ix.answer(r, LookupQuery([]byte(term)))
		own.Bound += answer.Bound
		return own, err
	})
	if err != nil {
		return Relaxation{}, stats, err
	}
	return Relaxation{colors, node}, stats, nil
}
