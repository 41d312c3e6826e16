package search

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/pager"
)

// node is a part of the plan: a term, an Or, or an And. A NOT is an And with negated operands, so
//
//	common (a OR b) NOT c rare
//
// becomes And(common, Or(a, b), not And(rare, c)), with each And's cheapest operand first.
type node struct {
	operator boolean.Operator
	negated  bool
	term     int
	operands []*node

	bytes  int64 // to read it without candidates, roughly
	terms  int
	height int
	ready  *colorlist.Bitmap // its colors, while it has been evaluated ahead of its turn
}

func (n *node) isTerm() bool { return n.operator == boolean.Match }

// build turns a node of the query into one of the plan.
func (s *search) build(q *boolean.Query, place int) *node {
	from, n := &q.Nodes[place], &s.nodes[place]
	*n = node{operator: from.Operator}
	if n.isTerm() {
		n.term = len(s.words)
		s.words = append(s.words, &from.Term)
		return n
	}
	if n.operator == boolean.Not {
		n.operator = boolean.And
	}
	start := len(s.pending)
	s.pushOperands(q, from, n.operator)
	s.operands = append(s.operands, s.pending[start:]...)
	n.operands = s.operands[len(s.operands)-(len(s.pending)-start):]
	s.pending = s.pending[:start]
	return n
}

// pushOperands takes in those of an operand with the same operator too, so that all can be put in order.
func (s *search) pushOperands(q *boolean.Query, from *boolean.Node, operator boolean.Operator) {
	for i, place := range from.Operands {
		inner := &q.Nodes[place]
		negated := from.Operator == boolean.Not && i > 0
		if !negated && (inner.Operator == operator || inner.Operator == boolean.Not && operator == boolean.And) {
			s.pushOperands(q, inner, operator)
			continue
		}
		operand := s.build(q, place)
		operand.negated = negated
		s.pending = append(s.pending, operand)
	}
}

// order weighs a node, sorts its operands, and drops terms that repeat.
func (s *search) order(n *node) {
	if n.isTerm() {
		n.bytes = s.terms.Cost(n.term).Bytes
		n.terms = 1
		return
	}
	for _, operand := range n.operands {
		s.order(operand)
		n.terms += operand.terms
		n.height = max(n.height, operand.height+1)
		n.bytes += operand.bytes
	}
	slices.SortFunc(n.operands, s.compare)
	n.operands = slices.CompactFunc(n.operands, func(a, b *node) bool { return a.isTerm() && s.compare(a, b) == 0 })
	if n.operator == boolean.And {
		n.bytes = n.operands[0].bytes
	}
}

func (s *search) compare(a, b *node) int {
	order := cmp.Or(compareBools(a.negated, b.negated), cmp.Compare(a.bytes, b.bytes), cmp.Compare(a.operator, b.operator))
	if order != 0 || !a.isTerm() {
		return order
	}
	first, second := s.words[a.term], s.words[b.term]
	return cmp.Or(bytes.Compare(first.Key, second.Key), compareBools(first.Prefix, second.Prefix))
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

// thresholds say how large a term must be, in blocks, for entering it to pay. That takes a round of its
// own, and perhaps a request for each piece.
type thresholds struct {
	round int64 // as many blocks as cost one round
	word  int64 // for a word, however few the candidates are
	first int64 // for the cheapest term of an And, which has no candidates

	// heldBytes is the most that a search keeps of its first round.
	heldBytes int64
	// firstStep is how many pieces or chunks a search for the largest few colors starts with.
	firstStep int
}

const (
	// ssdRoundBytes is the price of a round on an SSD, and wherever the price is not known.
	ssdRoundBytes = 128 << 10
	// leastEntryBlocks are a table and one piece.
	leastEntryBlocks = 2
	// descentRounds is about how many it takes to go down through the long lists of a few terms.
	descentRounds = 4
)

// A larger term would not be kept from the first round.
func roundBytes(prices pager.Prices) int64 {
	return min(cmp.Or(prices.Round, ssdRoundBytes), batchBytes)
}

// AreRoundsDear reports whether a search should rather read much more than take another round.
func AreRoundsDear(prices pager.Prices) bool { return roundBytes(prices) > 4*ssdRoundBytes }

// thresholdsForAll has, with blocks of 4 KiB, a round of 32 on an SSD and of 390 on a hard disk.
func thresholdsForAll(prices pager.Prices) thresholds {
	round := max(roundBytes(prices)/prices.BlockSize, leastEntryBlocks)
	t := thresholds{round: round, first: math.MaxInt64, heldBytes: batchBytes}
	// Where rounds are cheap, decoding counts too, and so a search spares blocks.
	if AreRoundsDear(prices) {
		t.word = round
	}
	return t
}

// thresholdsForLargest differ because such a search wants little of a term, but takes several rounds to find
// that. So it enters all but the smallest terms where rounds are cheap, and only the largest where they are dear.
func thresholdsForLargest(prices pager.Prices) thresholds {
	t := thresholdsForAll(prices)
	if !AreRoundsDear(prices) {
		t.first = max(t.round/4, leastEntryBlocks)
		t.firstStep = 1
		return t
	}
	descent := descentRounds * t.round
	return thresholds{
		round: descent, word: descent, first: descent,
		heldBytes: max(descentRounds*roundBytes(prices), batchBytes),
		firstStep: int(roundBytes(prices) / colorlist.MaxPieceSize),
	}
}

// allowance is the most blocks of a term that are read whole, in the first round.
type allowance struct{ word, prefix int64 }

// schedule lists the terms in the order of their turns, with how each is to be read.
func (s *search) schedule(n *node, whole allowance) {
	if n.isTerm() {
		most := whole.word
		if s.words[n.term].Prefix {
			most = whole.prefix
		}
		s.steps = append(s.steps, Step{n.term, s.terms.Cost(n.term).Blocks <= most})
		return
	}
	for i, operand := range n.operands {
		s.schedule(operand, whole)
		if i == 0 && n.operator == boolean.And {
			narrowed := s.allowanceAfter(operand)
			whole = allowance{min(whole.word, narrowed.word), min(whole.prefix, narrowed.prefix)}
		}
	}
}

// enterOverflow enters the terms that the first round cannot hold. Each step down would read them whole again.
func (s *search) enterOverflow() {
	room := s.thresholds.heldBytes
	for i, step := range s.steps {
		bytes := s.terms.Cost(step.Term).Bytes
		switch {
		case bytes > room:
			s.steps[i].Whole = false
		case step.Whole:
			room -= bytes
		}
	}
}

// allowanceAfter is for the terms that filter an And's first operand. The larger that is, the less
// entering them would save.
func (s *search) allowanceAfter(first *node) allowance {
	if !first.isTerm() {
		return allowance{s.thresholds.round, s.thresholds.round}
	}
	cost := s.terms.Cost(first.term)
	most := s.thresholds.round + cost.Blocks
	// Entering a word takes at most two blocks for each candidate, and four that cover its table.
	entering := 2*cost.LeastColors + 4
	return allowance{word: min(most, max(entering, s.thresholds.word)), prefix: most}
}
