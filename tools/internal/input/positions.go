package input

import (
	"fmt"
	"slices"

	"github.com/tinct/tinct/internal/fault"
)

// naming says what the cells of the row that places the columns are.
type naming uint8

const (
	byValues naming = iota // data
	byHeader               // names, which may be unknown ones
	byKeys                 // the keys of a JSON object, whose order means nothing
)

// positions finds each column's field from a file's first row.
func (t *table) positions(cells []string, names naming) (positions []int, err error) {
	picked := absent
	if t.picked.Pick != "" {
		picked, err = choose("--"+t.picked.Role, t.picked.Pick, cells, names)
		if err != nil {
			return nil, err
		}
	}
	switch {
	case len(t.options.Columns) > 0:
		positions, err = t.chosenPositions(cells, names)
	case names == byKeys, names == byHeader && t.isHeader(cells):
		positions, err = t.knownPositions(cells, picked)
	default:
		positions, err = t.positionsInOrder(cells, names, picked)
	}
	if picked != absent {
		positions = append(positions, picked)
	}
	if err == nil && names != byValues {
		t.warnOfNumberedNames(cells)
	}
	return positions, err
}

// warnOfNumberedNames spots a choice that is one column's position and another's name.
func (t *table) warnOfNumberedNames(names []string) {
	for _, choice := range t.choices() {
		number, ok := columnNumber(choice)
		named := slices.Index(names, choice) + 1
		if ok && number >= 1 && number <= len(names) && named > 0 && named != number {
			t.warn(fmt.Sprintf("took %d for a position, the column %s; for the column named %q, give %d", number, fault.Excerpt(names[number-1]), choice, named))
		}
	}
}

func (t *table) unclearColumns(cells []string) error {
	return fmt.Errorf("cannot tell which of %s are %s; choose them with --columns", excerpts(cells), roles(t.sought))
}

// knownPositions finds each column in header by its role or aliases.
func (t *table) knownPositions(header []string, picked int) ([]int, error) {
	var positions []int
	for _, column := range t.sought {
		found := column.candidates(header)
		if len(found) > 1 {
			found = slices.DeleteFunc(found, func(at int) bool { return at == picked })
		}
		switch {
		case len(found) == 0 && column.Optional:
			positions = append(positions, absent)
		case len(found) == 0:
			return nil, fmt.Errorf("found no %s among %s; choose the %s with --columns", column.Role, excerpts(header), roles(t.sought))
		case len(found) != 1 || slices.Contains(positions, found[0]):
			return nil, t.unclearColumns(header)
		default:
			positions = append(positions, found[0])
		}
	}
	return positions, nil
}

// chosenPositions resolves --columns.
func (t *table) chosenPositions(cells []string, names naming) (positions []int, err error) {
	positions = slices.Repeat([]int{absent}, len(t.sought))
	for i, choice := range t.options.Columns {
		positions[i], err = choose("--columns", choice, cells, names)
		if err != nil {
			return nil, err
		}
	}
	return positions, nil
}

// choose finds the field that a flag asks for by name or number.
func choose(flag, choice string, cells []string, names naming) (int, error) {
	number, isNumber := columnNumber(choice)
	switch {
	case !isNumber:
	case number >= 1 && number <= len(cells):
		return number - 1, nil
	case !slices.Contains(cells, choice):
		return 0, fmt.Errorf("%s asks for column %d, but the row has columns 1 to %d; --delimiter names another separator, and --skip-lines passes over a preamble", flag, number, len(cells))
	case names == byValues:
		return 0, fmt.Errorf("%s asks for column %d, but the row has columns 1 to %d; if it is a name in this row, give --header", flag, number, len(cells))
	}
	if names == byValues {
		return 0, fmt.Errorf("%s takes numbers with --no-header, not %s", flag, fault.Excerpt(choice))
	}
	found := positionsWhere(cells, func(name string) bool { return name == choice })
	if len(found) == 0 {
		found = positionsWhere(cells, func(name string) bool { return sameName(name, choice) })
	}
	if len(found) != 1 {
		return 0, fmt.Errorf("%s asks for %s, which names %d of %s; give a name from the header, or a number from 1", flag, fault.Excerpt(choice), len(found), excerpts(cells))
	}
	return found[0], nil
}

// positionsInOrder takes the fields as they come, unless some would be left
// over. The picked field serves twice only if the others are too few.
func (t *table) positionsInOrder(cells []string, names naming, picked int) ([]int, error) {
	required := countRequired(t.sought)
	var fields []int
	for at := range max(filledWidth(cells), required) {
		fields = append(fields, at)
	}
	if len(fields) > required {
		fields = slices.DeleteFunc(fields, func(at int) bool { return at == picked })
	}
	if len(fields) > len(t.sought) {
		return nil, t.unclearColumns(cells)
	}
	positions := slices.Repeat([]int{absent}, len(t.sought))
	copy(positions, fields)
	for i, column := range t.sought {
		at := slices.IndexFunc(cells, func(name string) bool { return sameName(name, column.Role) })
		if names == byHeader && at >= 0 && at != positions[i] {
			return nil, t.unclearColumns(cells)
		}
	}
	return positions, nil
}
