package search

import (
	"cmp"
	"slices"

	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/colored/colorset"
	"github.com/tinct/tinct/internal/colorlist"
)

// The methods here write their colors to dst. If that is nil they take a spare bitmap, at the last
// moment, which the caller releases.

const (
	// Each level of groups holds a bitmap or two while the next is evaluated. So above this height a node
	// evaluates its largest group first, holding nothing. Any other has at most half of its terms.
	mostHeldLevels = 3
	// batchBytes is the most that the terms of one union may have, unless it is one term.
	batchBytes = 4 << 20
)

// evaluate gives the colors of a scope that a node matches, whether or not it is negated.
func (s *search) evaluate(n *node, scope colorlist.Scope, dst *colorlist.Bitmap) (*colorlist.Bitmap, error) {
	switch {
	case n.ready != nil:
		return s.write(sources{bitmaps: [2]*colorlist.Bitmap{n.ready}}, scope, dst)
	case n.isTerm():
		return s.write(sources{terms: s.only(n)}, scope, dst)
	}
	if n.height > mostHeldLevels {
		largest := slices.MaxFunc(n.operands, func(a, b *node) int { return cmp.Compare(a.terms, b.terms) })
		ready, err := s.evaluate(largest, colorlist.Scope{FirstChunk: scope.FirstChunk, EndChunk: scope.EndChunk}, nil)
		if err != nil {
			return nil, err
		}
		largest.ready = ready
		defer s.forget(largest)
	}
	if n.operator == boolean.And {
		return s.narrow(n.operands, scope, dst)
	}
	return s.unite(n.operands, scope, dst)
}

func (s *search) forget(n *node) {
	s.release(n.ready)
	n.ready = nil
}

func (s *search) only(term *node) []int {
	s.batch = append(s.batch[:0], term.term)
	return s.batch
}

// narrow passes a scope through each operand in turn, and stops once nothing is left.
func (s *search) narrow(operands []*node, scope colorlist.Scope, dst *colorlist.Bitmap) (*colorlist.Bitmap, error) {
	var previous *colorlist.Bitmap
	defer func() { s.release(previous) }()
	for _, operand := range operands[:len(operands)-1] {
		candidates, err := s.filter(operand, scope, nil)
		if err != nil {
			return nil, err
		}
		s.release(previous)
		previous = candidates
		scope.Candidates = candidates
		if candidates.Count() == 0 {
			return s.write(sources{}, scope, dst)
		}
	}
	return s.filter(operands[len(operands)-1], scope, dst)
}

// filter is evaluate for an operand that may be negated. Those come last, so the scope has candidates.
func (s *search) filter(n *node, scope colorlist.Scope, dst *colorlist.Bitmap) (*colorlist.Bitmap, error) {
	if !n.negated {
		return s.evaluate(n, scope, dst)
	}
	if n.isTerm() {
		return s.write(sources{terms: s.only(n), negated: true}, scope, dst)
	}
	unwanted, err := s.evaluate(n, scope, nil)
	if err != nil {
		return nil, err
	}
	defer s.release(unwanted)
	return s.write(sources{bitmaps: [2]*colorlist.Bitmap{unwanted}, negated: true}, scope, dst)
}

// unite adds to its answer so far a group at a time, or as many terms as fit a batch.
func (s *search) unite(operands []*node, scope colorlist.Scope, dst *colorlist.Bitmap) (*colorlist.Bitmap, error) {
	var soFar *colorlist.Bitmap
	for {
		var group *colorlist.Bitmap
		var err error
		if len(operands) > 0 && !operands[0].isTerm() {
			group, err = s.evaluate(operands[0], scope, nil)
			operands = operands[1:]
		}
		if err != nil {
			return nil, err
		}
		next := sources{terms: s.nextBatch(operands), bitmaps: [2]*colorlist.Bitmap{soFar, group}}
		operands = operands[len(next.terms):]
		var into *colorlist.Bitmap
		if len(operands) == 0 {
			into = dst
		}
		united, err := s.write(next, scope, into)
		s.release(soFar)
		s.release(group)
		if err != nil || len(operands) == 0 {
			return united, err
		}
		soFar = united
	}
}

func (s *search) nextBatch(operands []*node) []int {
	s.batch = s.batch[:0]
	var size int64
	for _, n := range operands {
		size += n.bytes
		if !n.isTerm() || size > batchBytes && len(s.batch) > 0 {
			break
		}
		s.batch = append(s.batch, n.term)
	}
	return s.batch
}

// sources is the union of some terms and earlier answers, or if negated all that is not in it.
type sources struct {
	terms   []int
	bitmaps [2]*colorlist.Bitmap
	negated bool
}

func (s *search) write(from sources, scope colorlist.Scope, dst *colorlist.Bitmap) (*colorlist.Bitmap, error) {
	if len(from.terms) > 0 {
		if err := s.terms.Load(s.r, from.terms, scope); err != nil {
			return nil, err
		}
	}
	u := colorset.NewUnion()
	defer colorset.Release(u)
	if len(from.terms) > 0 {
		if err := s.terms.AddTo(u); err != nil {
			return nil, err
		}
	}
	for _, b := range from.bitmaps {
		if b != nil {
			u.AddBitmap(b)
		}
	}
	if dst == nil {
		dst = s.takeSpare()
	}
	write := u.Write
	if from.negated {
		write = u.WriteOthers
	}
	if !write(dst, scope) {
		return nil, s.terms.Malformed()
	}
	return dst, nil
}

func (s *search) takeSpare() *colorlist.Bitmap {
	if len(s.spare) == 0 {
		return new(colorlist.Bitmap)
	}
	b := s.spare[len(s.spare)-1]
	s.spare = s.spare[:len(s.spare)-1]
	return b
}

func (s *search) release(b *colorlist.Bitmap) {
	if b != nil {
		s.spare = append(s.spare, b)
	}
}
