package input

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tinct/tinct/internal/fault"
)

// layout says where in a file the data is.
type layout struct {
	positions []int    // for each column, its field or absent
	header    []string // nil if there is none
	firstLine int      // records above it are the preamble and the header
	// doubtedLine has the first row, if that was taken for data on no flag's word.
	doubtedLine int
	// A row has at least minFields fields, and only blank ones past maxFields.
	// Up to usualFields, those are the way of the file.
	minFields, maxFields, usualFields int
	// Of the first rows: which fields begin with a space in any, and whether
	// one has blank fields past usualFields with no sign of a shift.
	spaced   []bool
	isRagged bool
}

// findLayout decides from a file's first rows whether it has a header, and
// which field holds each column.
func (t *table) findLayout(rows []sampleRow) (layout, error) {
	t.line = rows[0].line
	if t.options.Header == NoHeader {
		return t.headerlessLayout(rows)
	}
	first := t.firstUntitled(rows)
	named := t.findNamedHeader(rows)
	switch {
	case named >= 0 && named <= first:
		return t.headedLayout(rows, named)
	case named >= 0 && t.endsPreamble(rows, first, named):
		return t.layoutBelowPreamble(rows, first, named)
	case first < len(rows) && t.hasNumbersAsNames(rows[first].cells):
		return t.headedLayout(rows, first)
	case t.insistsOnHeader():
		return t.headedLayout(rows, t.findUnnamedHeader(rows, first))
	}
	return t.headerlessLayout(rows)
}

// firstUntitled skips the rows that could be a title or a comment.
func (t *table) firstUntitled(rows []sampleRow) int {
	width := len(t.typicalRow(rows).cells)
	for i, row := range rows {
		isComment := t.isSampledComment(row, width) || t.isMarked(row) && strings.HasPrefix(row.cells[0], "# ")
		if !isComment && (countFilled(row.cells) > 1 || t.isHeader(row.cells)) {
			return i
		}
	}
	return len(rows)
}

func countFilled(cells []string) int {
	return len(positionsWhere(cells, func(cell string) bool { return strings.TrimSpace(cell) != "" }))
}

// findNamedHeader returns the first row that names every column, or -1. A
// comment may be the header, unless it only speaks of the columns.
func (t *table) findNamedHeader(rows []sampleRow) int {
	for i, row := range rows {
		if !t.isHeader(row.cells) {
			continue
		}
		if !t.isMarked(row) {
			return i
		}
		next := slices.IndexFunc(rows[i:], func(below sampleRow) bool { return !t.isMarked(below) })
		if next < 0 {
			return i
		}
		below := rows[i+next].cells
		if !t.isSureHeader(below) && len(below) >= filledWidth(row.cells) && filledWidth(below) <= len(row.cells) {
			return i
		}
	}
	return -1
}

// countLike counts the rows that are as wide as cells.
func countLike(rows []sampleRow, cells []string) int {
	count := 0
	for _, row := range rows {
		if len(row.cells) == len(cells) || filledWidth(row.cells) == filledWidth(cells) {
			count++
		}
	}
	return count
}

// endsPreamble reports whether rows[named], which has rows of several cells
// above it, is the header and not data that happens to spell the names.
func (t *table) endsPreamble(rows []sampleRow, first, named int) bool {
	header := rows[named].cells
	above := rows[first:named]
	alike := countLike(above, header)
	if !t.isSureHeader(header) {
		return alike == 0 && len(header) == len(t.typicalRow(rows[named:]).cells)
	}
	return t.choosesByName() || len(above) == 1 || alike < len(above) || t.allMarked(above)
}

func (t *table) allMarked(rows []sampleRow) bool {
	return !slices.ContainsFunc(rows, func(row sampleRow) bool { return !t.isMarked(row) })
}

// layoutBelowPreamble skips what is above the header, unless it may be data.
func (t *table) layoutBelowPreamble(rows []sampleRow, first, named int) (layout, error) {
	above := rows[first:named]
	if t.insistsOnHeader() || t.allMarked(above) || countLike(t.unmarked(above), rows[named].cells) == 0 {
		return t.headedLayout(rows, named)
	}
	t.line = rows[first].line
	return layout{}, fmt.Errorf("line %d looks like the header, but this row is above it; give --skip-lines %d if it is the header, or --no-header if both are data",
		rows[named].line, rows[named].line-1)
}

// findUnnamedHeader returns the row that a flag declares to be the header.
func (t *table) findUnnamedHeader(rows []sampleRow, first int) int {
	if first == len(rows) {
		return 0
	}
	// NumPy writes its header as a comment, right above the numbers.
	if first > 0 && t.isMarked(rows[first-1]) && !slices.ContainsFunc(rows[first].cells, isBareWord) {
		comment := rows[first-1].cells
		if countFilled(comment) == len(rows[first].cells) {
			return first - 1
		}
	}
	// Rows too narrow to hold the columns are more of the preamble.
	wide := slices.IndexFunc(rows[first:], func(row sampleRow) bool { return len(row.cells) >= t.leastWidth() })
	return first + max(wide, 0)
}

func isName(choice string) bool {
	_, isNumber := columnNumber(choice)
	return choice != "" && !isNumber
}

func (t *table) choosesByName() bool { return slices.ContainsFunc(t.options.Columns, isName) }

func (t *table) insistsOnHeader() bool {
	return t.options.Header == WithHeader || t.choosesByName() || isName(t.picked.Pick)
}

// choices lists what the flags ask for, by name or number.
func (t *table) choices() []string { return append(slices.Clone(t.options.Columns), t.picked.Pick) }

// smallestNameNumber tells a choice such as 2019 from a slip in counting columns.
const smallestNameNumber = 100

// hasNumbersAsNames reports whether a flag asks for a number that is among
// cells, and far too large to be a position.
func (t *table) hasNumbersAsNames(cells []string) bool {
	return slices.ContainsFunc(t.choices(), func(choice string) bool {
		number, ok := columnNumber(choice)
		return ok && number >= smallestNameNumber && number > len(cells) && slices.Contains(cells, choice)
	})
}

// leastWidth is the fewest cells that can hold the columns asked for.
func (t *table) leastWidth() int {
	least := countRequired(t.sought)
	if len(t.options.Columns) > 0 {
		least = len(slices.Compact(slices.Sorted(slices.Values(t.options.Columns))))
	}
	for _, choice := range t.choices() {
		if number, ok := columnNumber(choice); ok && number < smallestNameNumber {
			least = max(least, number)
		}
	}
	return least
}

// isHeader reports whether cells name every column that is needed.
func (t *table) isHeader(cells []string) bool {
	if t.choosesByName() {
		_, err := t.chosenPositions(cells, byHeader)
		return err == nil
	}
	return !slices.ContainsFunc(t.sought, func(c Column) bool { return !c.Optional && len(c.candidates(cells)) == 0 })
}

// isSureHeader reports whether cells name the columns beyond doubt, not by aliases.
func (t *table) isSureHeader(cells []string) bool {
	if t.choosesByName() {
		return t.isHeader(cells)
	}
	return !slices.ContainsFunc(t.sought, func(c Column) bool {
		return !c.Optional && !slices.ContainsFunc(cells, func(cell string) bool { return sameName(cell, c.Role) })
	})
}

func (t *table) headedLayout(rows []sampleRow, headerRow int) (layout, error) {
	header := rows[headerRow].cells
	if headerRow > 0 {
		t.warn(fmt.Sprintf("skipped what is above the header on line %d, from %s, and took %s for that header; --skip-lines %d confirms it, and with --no-header reads that row as data",
			rows[headerRow].line, fault.Excerpt(rows[0].cells[0]), excerpts(header), rows[headerRow].line-1))
	}
	t.line = rows[headerRow].line
	positions, err := t.positions(header, byHeader)
	if err != nil {
		return layout{}, err
	}
	if !t.insistsOnHeader() && !t.isSureHeader(header) {
		t.warn(fmt.Sprintf("took %s for a header; --header confirms it, --no-header reads it as data", excerpts(header)))
	} else if headerRow == 0 && !t.isHeader(header) && slices.ContainsFunc(header, isNumber) {
		t.warn(fmt.Sprintf("took %s for a header, though it has numbers; --no-header reads it as data", excerpts(header)))
	}
	return layout{
		positions: positions,
		header:    header,
		firstLine: t.line + 1,
		minFields: max(filledWidth(header), slices.Max(positions)+1),
		maxFields: len(header),
	}, nil
}

// typicalRow returns the row that sets the table's width: the first, unless
// most others disagree with it.
func (t *table) typicalRow(rows []sampleRow) sampleRow {
	first := rows[0]
	misfits := func(row sampleRow) bool { return !fitsWidth(row, len(first.cells)) }
	if len(first.cells) >= t.leastWidth() && !slices.ContainsFunc(rows, misfits) {
		return first
	}
	rows = t.unmarked(rows)
	commonest := commonestWidth(rows, t.leastWidth())
	if commonest < 0 || len(rows[0].cells) >= t.leastWidth() && fitsWidth(rows[commonest], len(rows[0].cells)) {
		return rows[0]
	}
	return rows[commonest]
}

func (t *table) headerlessLayout(rows []sampleRow) (layout, error) {
	typical := t.typicalRow(rows)
	t.line = typical.line
	positions, err := t.positions(typical.cells, byValues)
	if err != nil {
		return layout{}, err
	}
	width := slices.Max(positions) + 1
	if len(t.options.Columns) > 0 {
		width = len(typical.cells)
	}
	found := layout{positions: positions, minFields: width, maxFields: width}

	rows = t.withoutComments(rows, found)
	start := slices.IndexFunc(rows, func(row sampleRow) bool { return fitsWidth(row, width) && !t.isPaddedTitle(row, positions) })
	if start < 0 {
		return found, nil // reported as bad rows
	}
	if start > 0 && !t.options.SkipBadRows {
		t.line = rows[0].line
		return layout{}, fmt.Errorf("%s does not fill the %d columns that line %d has; if it is a title or a preamble, give --skip-lines %d; if it is a bad row, %s",
			excerpts(rows[0].cells), width, rows[start].line, rows[start].line-1, skipAdvice)
	}
	if t.options.Header == NoHeader {
		return found, nil
	}
	t.line = rows[start].line
	found.doubtedLine = t.line
	return found, t.questionFirstRow(rows[start:], found)
}

// withoutComments drops the rows that reading will take for comments.
func (t *table) withoutComments(rows []sampleRow, l layout) []sampleRow {
	hasComments := slices.ContainsFunc(rows, func(row sampleRow) bool { return t.isSureComment(row, l) })
	return slices.DeleteFunc(slices.Clone(rows), func(row sampleRow) bool {
		return t.isSureComment(row, l) || t.isMarked(row) && (hasComments && readsAsProse(row.cells[0]) || t.lacksNumbers(row))
	})
}

// lacksNumbers reports whether a row has no digit, though a column needs one.
func (t *table) lacksNumbers(row sampleRow) bool {
	return slices.ContainsFunc(t.columns, func(c Column) bool { return c.Kind != Text && !c.Optional }) && !slices.ContainsFunc(row.cells, hasDigit)
}

// isPaddedTitle reports whether a row has only its first cell, where others are needed.
func (t *table) isPaddedTitle(row sampleRow, positions []int) bool {
	if filledWidth(row.cells) != 1 {
		return false
	}
	for i, at := range positions {
		if at > 0 && !t.columns[i].MayBeEmpty {
			return true
		}
	}
	return false
}

// filledWidth counts cells up to the last one that is not blank.
func filledWidth(cells []string) int {
	width := len(cells)
	for width > 0 && strings.TrimSpace(cells[width-1]) == "" {
		width--
	}
	return width
}
