package search

import (
	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/reuse"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

// search is one query under way. It keeps its buffers for the next.
type search struct {
	r          *pager.Reader
	terms      Terms
	thresholds thresholds

	nodes             []node
	operands, pending []*node
	words             []*boolean.Term
	steps             []Step
	batch             []int
	spare             []*colorlist.Bitmap
}

var searches reuse.Pool[search]

func (s *search) end() {
	size := 0
	for _, b := range s.spare {
		size += b.Bytes()
	}
	searches.Put(s, size)
}

// begin plans a query, and reads what its first round can.
func (s *search) begin(r *pager.Reader, terms Terms, q *boolean.Query, limits thresholds) (root *node, err error) {
	s.r = r
	s.terms = terms
	s.thresholds = limits
	s.nodes = wire.Resize(s.nodes, len(q.Nodes))
	s.operands = s.operands[:0]
	s.words = s.words[:0]
	s.steps = s.steps[:0]
	root = s.build(q, q.Root)
	if err := terms.Locate(r, s.words); err != nil {
		return nil, err
	}
	s.order(root)
	s.schedule(root, allowance{limits.first, limits.first})
	if limits.firstStep > 1 {
		s.enterOverflow()
	}
	return root, terms.Prefetch(r, s.steps, limits.heldBytes)
}

// All fills dst with the colors that match a query, and returns the most blocks that this reads.
func All(r *pager.Reader, terms Terms, q *boolean.Query, dst *colorlist.Bitmap) (bound int64, err error) {
	s := searches.Get()
	defer s.end()
	root, err := s.begin(r, terms, q, thresholdsForAll(r.Prices()))
	if err == nil {
		_, err = s.evaluate(root, colorlist.Everything, dst)
	}
	return terms.Finish(), err
}

// Largest is All for the k largest colors, the largest first.
func Largest(r *pager.Reader, terms Terms, q *boolean.Query, k int) (top []uint32, bound int64, err error) {
	s := searches.Get()
	defer s.end()
	root, err := s.begin(r, terms, q, thresholdsForLargest(r.Prices()))
	if err == nil {
		top, err = s.largest(root, k)
	}
	return top, terms.Finish(), err
}

// largest goes down from the highest chunk until it has k colors. It takes twice as many of the cheapest
// operand's pieces each time. So it reads a few times what it had to at most, in a number of rounds that
// grows with the logarithm of that.
func (s *search) largest(root *node, k int) (top []uint32, err error) {
	cheapest, filters := root, []*node(nil)
	if root.operator == boolean.And {
		cheapest, filters = root.operands[0], root.operands[1:]
	}
	d := descent{search: s, k: k}
	for end, pieces := colorlist.Chunks, s.thresholds.firstStep; end > 0 && len(d.top) < k; pieces *= 2 {
		first := s.stepDown(cheapest, end, pieces)
		candidates, err := s.evaluate(cheapest, colorlist.Scope{FirstChunk: first, EndChunk: end}, nil)
		if err != nil {
			return nil, err
		}
		if err := d.filter(candidates, filters, 0); err != nil {
			return nil, err
		}
		end = first
	}
	return d.top, nil
}

// descent passes candidates through an And's other operands, the highest first.
type descent struct {
	*search
	k   int
	top []uint32
	// Each stage takes twice as many chunks at a time as it last did. The first are one operand each, and
	// the last is all that are left.
	doublings [3]int
}

// filter releases the candidates.
func (d *descent) filter(candidates *colorlist.Bitmap, filters []*node, stage int) error {
	defer d.release(candidates)
	if len(filters) == 0 {
		d.top = candidates.AppendLargest(d.top, d.k)
		return nil
	}
	now, later := filters[:1], filters[1:]
	if stage == len(d.doublings)-1 {
		now, later = filters, nil
	}
	for left := candidates.Chunks(); left > 0 && len(d.top) < d.k; {
		scope := colorlist.Scope{Candidates: candidates, EndChunk: candidates.Chunk(left-1) + 1}
		chunks := d.thresholds.firstStep << d.doublings[stage]
		if chunks <= left {
			d.doublings[stage]++
		}
		left = max(left-chunks, 0)
		scope.FirstChunk = candidates.Chunk(left)
		passed, err := d.narrow(now, scope, nil)
		if err != nil {
			return err
		}
		if err := d.filter(passed, later, stage+1); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) stepDown(n *node, below, pieces int) (chunk int) {
	switch n.operator {
	case boolean.Match:
		return s.terms.StepDown(n.term, below, pieces)
	case boolean.And:
		return s.stepDown(n.operands[0], below, pieces)
	}
	for _, operand := range n.operands {
		chunk = max(chunk, s.stepDown(operand, below, pieces))
	}
	return chunk
}
