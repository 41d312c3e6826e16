// Package outline holds what the structures tell about themselves, for dumps and pictures.
package outline

// Record is one decoded part of a section: some named facts, and perhaps a table.
type Record struct {
	Kind         string
	Offset, Size int64
	Facts        []Fact
	Columns      []string
	Rows         [][]Cell
}

// Fact is a named value.
type Fact struct {
	Name string
	Cell
}

// Cell is a value. Its Unit says how to show it, which for keys and coordinates depends on the index.
type Cell struct {
	Unit   Unit
	Number uint64
	Text   string
}

// Unit is what a cell holds.
type Unit byte

// The first three have a Number, and the others a Text.
const (
	UnitNumber Unit = iota
	UnitX
	UnitY
	UnitText
	UnitKey
)

// Number is a count, an offset or an id.
func Number[T int | int64 | uint32 | uint64](n T) Cell { return Cell{Number: uint64(n)} }

// X is an x as it is stored.
func X(x uint64) Cell { return Cell{Unit: UnitX, Number: x} }

// Y is a y as it is stored.
func Y(y uint64) Cell { return Cell{Unit: UnitY, Number: y} }

// Text is words, or a user's name for something.
func Text(text string) Cell { return Cell{Unit: UnitText, Text: text} }

// Key is a key, or the start of one.
func Key(key []byte) Cell { return Cell{Unit: UnitKey, Text: string(key)} }

// Note adds a fact.
func (r *Record) Note(name string, value Cell) { r.Facts = append(r.Facts, Fact{name, value}) }

// Head names the table's columns.
func (r *Record) Head(columns ...string) { r.Columns = columns }

// Row adds a row to the table.
func (r *Record) Row(cells ...Cell) { r.Rows = append(r.Rows, cells) }
