package input

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tinct/tinct/internal/fault"
)

// Kind is the type of a column's values.
type Kind uint8

// The kinds of column.
const (
	Text Kind = iota
	Integer
	IntegerOrTime // a date or time counts as its nanoseconds since 1970
	Unsigned
	Real
	Formatted // a time or an address, which the consumer reads from the value's text
)

// Column describes one value that a consumer wants from each row. Without a
// header, a file has its columns in the consumer's order.
type Column struct {
	// Role names the column in messages, and is the best name for it in a header.
	Role string
	// Aliases are other header names that mean this column.
	Aliases []string
	Kind    Kind
	// Optional columns may be absent from a whole file. They come last.
	Optional bool
	// MayBeEmpty lets a Text value be the empty string.
	MayBeEmpty bool
	// MayBeNull reads a null or missing value in JSON as empty.
	MayBeNull bool
	// Pick is the header name, or number from 1, that the flag named like Role
	// chose for this column. Only the last column may have one.
	Pick string
}

// absent is the position of a column that the file does not have.
const absent = -1

// sameName compares header names without regard to case, spaces or punctuation.
func sameName(a, b string) bool {
	essence := func(char rune) rune {
		if unicode.IsSpace(char) || strings.ContainsRune("_-#\ufeff", char) {
			return -1
		}
		return char
	}
	return strings.EqualFold(strings.Map(essence, a), strings.Map(essence, b))
}

func (c Column) knows(name string) bool {
	return sameName(name, c.Role) || slices.ContainsFunc(c.Aliases, func(alias string) bool { return sameName(name, alias) })
}

// candidates returns the positions in header that could be this column.
func (c Column) candidates(header []string) []int {
	if exact := positionsWhere(header, func(name string) bool { return sameName(name, c.Role) }); len(exact) > 0 {
		return exact
	}
	return positionsWhere(header, c.knows)
}

func positionsWhere(cells []string, match func(string) bool) []int {
	var positions []int
	for i, cell := range cells {
		if match(cell) {
			positions = append(positions, i)
		}
	}
	return positions
}

func roles(columns []Column) string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = column.Role
	}
	return strings.Join(names, ", ")
}

func countRequired(columns []Column) int {
	if i := slices.IndexFunc(columns, func(c Column) bool { return c.Optional }); i >= 0 {
		return i
	}
	return len(columns)
}

// columnNumber reads an entry of --columns that is a position, not a name.
func columnNumber(choice string) (number int, ok bool) {
	number, err := strconv.Atoi(strings.TrimSpace(choice))
	return number, err == nil
}

// excerpts quotes the first cells of a row for a message.
func excerpts(cells []string) string {
	const most = 12
	var quoted []string
	for _, cell := range cells[:min(len(cells), most)] {
		quoted = append(quoted, fault.Excerpt(cell))
	}
	if len(cells) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
