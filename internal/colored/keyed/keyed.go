// Package keyed has the values that go into and come out of every structure of keys and colors.
package keyed

// List is a key with its colors. Writers take the keys in rising order.
type List struct {
	Rank    int64 // the number of keys before it
	Key     []byte
	Colors  []uint32 // distinct and rising; only ranges need all of them, and top lists the K largest
	Encoded []byte   // all of its colors, as package colorlist encodes them
}

// Interval is the ranks from First up to End.
type Interval struct{ First, End int64 }

// Empty reports whether the interval has no rank.
func (i Interval) Empty() bool { return i.First >= i.End }

// Within keeps the ranks that an index of so many keys has.
func (i Interval) Within(keys int64) Interval { return Interval{max(i.First, 0), min(i.End, keys)} }

// Totals counts what a structure holds.
type Totals struct {
	Keys, Pairs, Colors int64
	ListBytes           int64 // of the keys' own lists, encoded
}

// Miscounted is what a checker reports when it finds other Totals than the header states.
const Miscounted = "the header miscounts the keys, the pairs or the colors"
