package input

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// layout says where in a file the data is.
type layout struct {
	positions []int    // for each column, its field or absent
	header    []string // nil if there is none
	firstLine int      // records above it are the title and the header
	// A row has at least minFields fields, and only blank ones past maxFields.
	minFields, maxFields int
}

// findLayout decides from a file's first rows whether it has a header, and
// which field holds each column.
func (t *table) findLayout(rows []sampleRow) (layout, error) {
	t.line = rows[0].line
	if t.options.Header == NoHeader {
		return t.headerlessLayout(rows[0])
	}
	first := t.firstUntitled(rows)
	insisted := t.insistsOnHeader()
	named := slices.IndexFunc(rows, func(row sampleRow) bool { return t.isHeader(row.cells) })
	switch {
	case named >= 0 && named <= first:
		return t.headedLayout(rows, named)
	case named == first+1 && (t.choosesByName() || t.hasRoleNames(rows[named].cells)):
		if insisted {
			return t.headedLayout(rows, named)
		}
		return layout{}, fmt.Errorf("line %d looks like the header, but this row is above it; give --header to skip this row, or --no-header if both are data", rows[named].line)
	case insisted && first == len(rows):
		return t.headedLayout(rows, 0)
	case insisted:
		return t.headedLayout(rows, first)
	}
	if first > 0 && first < len(rows) && len(rows[0].cells) == 1 {
		return layout{}, fmt.Errorf("%s has one column where line %d has %d; if it is a title above a header, give --header, and else remove or complete it",
			excerpt(rows[0].cells[0]), rows[first].line, len(rows[first].cells))
	}
	found, err := t.headerlessLayout(rows[0])
	if err != nil {
		return layout{}, err
	}
	return found, t.questionFirstRow(rows, found)
}

// firstUntitled skips the rows that could be a title or a comment.
func (t *table) firstUntitled(rows []sampleRow) int {
	for i, row := range rows {
		filled := len(positionsWhere(row.cells, func(cell string) bool { return strings.TrimSpace(cell) != "" }))
		if t.isHeader(row.cells) || filled > 1 && !strings.HasPrefix(row.cells[0], "# ") {
			return i
		}
	}
	return len(rows)
}

func isName(choice string) bool {
	_, isNumber := columnNumber(choice)
	return choice != "" && !isNumber
}

func (t *table) choosesByName() bool { return slices.ContainsFunc(t.options.Columns, isName) }

func (t *table) insistsOnHeader() bool {
	return t.options.Header == WithHeader || t.choosesByName() || isName(t.picked.Pick)
}

// isHeader reports whether cells name every column that is needed.
func (t *table) isHeader(cells []string) bool {
	if t.choosesByName() {
		_, err := t.chosenPositions(cells, byHeader)
		return err == nil
	}
	return !slices.ContainsFunc(t.sought, func(c Column) bool { return !c.Optional && len(c.candidates(cells)) == 0 })
}

// hasRoleNames reports whether cells name the columns beyond doubt, not by aliases.
func (t *table) hasRoleNames(cells []string) bool {
	return !slices.ContainsFunc(t.sought, func(c Column) bool {
		return !c.Optional && !slices.ContainsFunc(cells, func(cell string) bool { return sameName(cell, c.Role) })
	})
}

func (t *table) headedLayout(rows []sampleRow, headerRow int) (layout, error) {
	header := rows[headerRow].cells
	if headerRow > 0 {
		t.warn(fmt.Sprintf("skipped what is above the header on line %d, from %s", rows[headerRow].line, excerpt(rows[0].cells[0])))
	}
	t.line = rows[headerRow].line
	positions, err := t.positions(header, byHeader)
	if err != nil {
		return layout{}, err
	}
	if !t.insistsOnHeader() && !t.hasRoleNames(header) {
		t.warn(fmt.Sprintf("took %s for a header; --header confirms it, --no-header reads it as data", excerpts(header)))
	}
	return layout{
		positions: positions,
		header:    header,
		firstLine: t.line + 1,
		minFields: max(filledWidth(header), slices.Max(positions)+1),
		maxFields: len(header),
	}, nil
}

func (t *table) headerlessLayout(first sampleRow) (layout, error) {
	positions, err := t.positions(first.cells, byValues)
	if err != nil {
		return layout{}, err
	}
	width := slices.Max(positions) + 1
	if len(t.options.Columns) > 0 {
		width = len(first.cells)
	}
	return layout{positions: positions, minFields: width, maxFields: width}, nil
}

// filledWidth counts cells up to the last one that is not blank.
func filledWidth(cells []string) int {
	width := len(cells)
	for width > 0 && strings.TrimSpace(cells[width-1]) == "" {
		width--
	}
	return width
}

// questionFirstRow looks for signs that the first row, about to be read as
// data, is a header with unknown names. Plain TSV seldom has a header and CSV
// usually does, so the same sign weighs more in CSV.
func (t *table) questionFirstRow(rows []sampleRow, found layout) error {
	const fewestWitnesses = 3
	first, rest := rows[0].cells, rows[1:]
	if len(first) < found.minFields {
		return nil // reported as a bad row
	}
	hasDigit := func(cell string) bool { return strings.ContainsFunc(cell, unicode.IsDigit) }
	var strong, weak bool
	for i, at := range found.positions {
		if at == absent || hasDigit(first[at]) || strings.TrimSpace(first[at]) == "" {
			continue
		}
		restAre := func(match func(string) bool) bool {
			return len(rest) >= fewestWitnesses &&
				!slices.ContainsFunc(rest, func(row sampleRow) bool { return at < len(row.cells) && !match(row.cells[at]) })
		}
		strong = strong || t.columns[i].Kind != Text || restAre(isNumber)
		weak = weak || restAre(hasDigit) || slices.ContainsFunc(t.columns, func(c Column) bool { return c.knows(first[at]) })
	}
	switch {
	case strong || weak && t.usuallyHeaded:
		return fmt.Errorf("cannot tell whether %s is a header or data; give --header or --no-header", excerpts(first))
	case weak || t.usuallyHeaded:
		t.warn(fmt.Sprintf("took %s for data; --no-header confirms it, --header skips it", excerpts(first)))
	}
	return nil
}
