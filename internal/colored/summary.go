package colored

import (
	"math"

	"github.com/tinct/tinct/internal/colored/keyed"
	"github.com/tinct/tinct/internal/wire"
)

// The summary section is empty. Its parameters are six uvarints: the numbers of keys, of pairs and of distinct
// colors, the bytes of the keys' own lists, the K of the top lists or zero, and a limit that all colors are below.
// The sections beside it say what the index can answer. It has covers, or in the paper's layout a
// dictionary of keys whose lists are all empty.
//
// The keys car {1}, cart {1, 4} and cat {2}, with colors below 5 and no top lists, have the
// parameters 03 04 03 05 00 05.
const summarySection = "colored"

// maxKeys keeps ranks in 32 bits, with one number to spare.
const maxKeys = math.MaxUint32

// Summary counts what an index holds.
type Summary struct {
	Keys, Pairs, Colors int64
	ListBytes           int64 // of the keys' own lists, encoded
	StoredTop           int   // K, or zero
	colorLimit          int64 // every color is below it
}

// ColorLimit is a number that every color is below.
func (s *Summary) ColorLimit() int64 { return s.colorLimit }

func (s *Summary) encode() (params []byte) {
	for _, count := range []int64{s.Keys, s.Pairs, s.Colors, s.ListBytes, int64(s.StoredTop), s.colorLimit} {
		params = wire.AppendCount(params, count)
	}
	return params
}

func (s *Summary) decode(d *wire.Decoder) {
	*s = Summary{d.Count(), d.Count(), d.Count(), d.Count(), d.Int(math.MaxInt32), d.Count()}
	if s.Keys > maxKeys || s.colorLimit > 1<<32 || s.Colors > s.colorLimit {
		d.Fail()
	}
}

func (s *Summary) totals() keyed.Totals {
	return keyed.Totals{Keys: s.Keys, Pairs: s.Pairs, Colors: s.Colors, ListBytes: s.ListBytes}
}
