// Package search answers boolean queries. It reads the cheapest term first, and of the others only the
// pieces that hold a candidate. So a word of r documents AND any other word costs about 2r blocks, however
// common the other is.
//
// Each step turns the candidates so far into fewer, so that a search holds a few answers at a time.
package search

import (
	"math"

	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/pager"
)

// Terms reads the terms of one search from a layout. A term is known by its place among those located.
type Terms interface {
	// Locate finds the terms without reading their lists.
	Locate(r *pager.Reader, terms []*boolean.Term) error
	Cost(term int) Cost
	// Prefetch reads in one round the terms that are to be read whole, and the tables of the others.
	// It passes over those that do not fit in mostBytes.
	Prefetch(r *pager.Reader, steps []Step, mostBytes int64) error
	// Load reads what some terms have in a scope, and AddTo then makes u their union.
	Load(r *pager.Reader, terms []int, scope colorlist.Scope) error
	AddTo(u *colorlist.Union) error
	// Malformed is the error for a list of the last Load that did not decode.
	Malformed() error
	// StepDown gives a chunk below another, such that the term has about so many pieces between the two.
	StepDown(term, below, pieces int) int
	// Finish ends the search, and returns the most blocks that its plan could read.
	Finish() (bound int64)
}

// Cost is what the directory tells of a term.
type Cost struct {
	Bytes, Blocks int64
	// LeastColors is how many colors it surely has, if it has any.
	LeastColors int64
}

// Step is a term, with the plan's choice of how to read it.
type Step struct {
	Term  int
	Whole bool
}

// MatchFunc fills dst with the colors of a prefix or of a key, and returns its bound.
type MatchFunc func(r *pager.Reader, text []byte, exact bool, dst *colorlist.Bitmap) (bound int64, err error)

// WholeTerms serves a layout that can only give a term's whole answer, one term at a time.
func WholeTerms(match MatchFunc) Terms { return &wholeTerms{match: match} }

type wholeTerms struct {
	match  MatchFunc
	terms  []*boolean.Term
	colors colorlist.Bitmap
	bound  int64
}

func (t *wholeTerms) Locate(_ *pager.Reader, terms []*boolean.Term) error {
	t.terms = terms
	return nil
}

// Cost is so high that no two terms are loaded together.
func (t *wholeTerms) Cost(int) Cost { return Cost{Bytes: math.MaxInt32} }

func (t *wholeTerms) Load(r *pager.Reader, terms []int, _ colorlist.Scope) error {
	term := t.terms[terms[0]]
	bound, err := t.match(r, term.Key, !term.Prefix, &t.colors)
	t.bound += bound
	return err
}

func (t *wholeTerms) AddTo(u *colorlist.Union) error {
	u.AddBitmap(&t.colors)
	return nil
}

func (t *wholeTerms) Prefetch(*pager.Reader, []Step, int64) error { return nil }
func (t *wholeTerms) Malformed() error                            { return nil }
func (t *wholeTerms) StepDown(_, _, _ int) int                    { return 0 }
func (t *wholeTerms) Finish() int64                               { return t.bound }
