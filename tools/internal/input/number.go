package input

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/timetext"
)

// Decimal is the value of --decimal: the mark before a fraction, which makes
// the other mark a separator of digit groups. The zero value takes no groups.
type Decimal byte

var decimalsByName = map[string]Decimal{"point": '.', ".": '.', "comma": ',', ",": ','}

// Set chooses a mark, given as itself or by name.
func (d *Decimal) Set(name string) error {
	mark, ok := decimalsByName[strings.ToLower(name)]
	if !ok {
		return errors.New("want point or comma")
	}
	*d = mark
	return nil
}

func (d *Decimal) String() string { return (*Delimiter)(d).String() }

// Type names the value in help.
func (*Decimal) Type() string { return "MARK" }

const (
	decimalAdvice  = "give --decimal point if numbers are written as 1,234.5, or --decimal comma if as 1.234,5"
	fractionAdvice = "a key or coordinate can have --key-type, --x-type or --y-type float, or time with --time-format unix; else multiply the column by a power of ten, and its queries too"
)

var (
	// Spaces and apostrophes can only group digits, so they need no flag.
	groupsAsCommas = strings.NewReplacer(" ", ",", "\u00a0", ",", "\u202f", ",", "\u2009", ",", "'", ",", "’", ",")
	swapMarks      = strings.NewReplacer(".", ",", ",", ".")
	grouped        = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$`)
	oneDottedGroup = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}\.\d{3}$`)
	marked         = regexp.MustCompile(`^[+-]?[\d.,]*\d$`)
)

func isNumber(cell string) bool {
	_, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
	return err == nil && strings.ContainsFunc(cell, unicode.IsDigit)
}

// standardize spells a number as strconv does. With doubtDot, 1.234 could be
// a thousand and more.
func (d Decimal) standardize(field string, doubtDot bool) (string, error) {
	text := strings.Replace(strings.TrimSpace(field), "−", "-", 1)
	if d == ',' {
		text = swapMarks.Replace(text)
	}
	if d == 0 && needsDecimalMark(text, doubtDot) {
		return "", fmt.Errorf("%s has digit groups or a fraction; %s", fault.Excerpt(field), decimalAdvice)
	}
	if commas := groupsAsCommas.Replace(text); strings.Contains(commas, ",") && grouped.MatchString(commas) {
		return strings.ReplaceAll(commas, ",", ""), nil
	}
	return text, nil
}

// needsDecimalMark reports whether a number's value depends on which mark is the decimal one.
func needsDecimalMark(text string, doubtDot bool) bool {
	switch {
	case strings.Contains(text, ",") && marked.MatchString(strings.ReplaceAll(text, " ", "")):
		return true // 1,234
	case strings.Count(text, ".") > 1 && grouped.MatchString(swapMarks.Replace(text)):
		return true // 1.234.567
	}
	return doubtDot && oneDottedGroup.MatchString(text) // 1.234
}

// whole returns the sign and digits of a number that has no fraction.
func (d Decimal) whole(field string) (string, error) {
	text, err := d.standardize(field, true)
	if err != nil {
		return "", fmt.Errorf("%w; for fractions, %s", err, fractionAdvice)
	}
	// R writes 100000 as 1e+05. Spreadsheets round, but only from 12 digits on.
	if value, err := strconv.ParseFloat(text, 64); err == nil && strings.ContainsAny(text, "eE") && math.Abs(value) < 1e11 {
		text = strconv.FormatFloat(value, 'f', -1, 64)
	}
	digits, fraction, _ := strings.Cut(text, ".")
	switch {
	case !isNumber(text) && timetext.Resembles(field):
		return "", fmt.Errorf("%s is not an integer; a key or coordinate can have --key-type, --x-type or --y-type time", fault.Excerpt(field))
	case !isNumber(text):
		return "", fmt.Errorf("%s is not an integer", fault.Excerpt(field))
	case strings.ContainsAny(text, "eE"):
		return "", fmt.Errorf("%s has an exponent, so it may have been rounded; write all its digits", fault.Excerpt(field))
	case strings.Trim(fraction, "0") != "":
		return "", fmt.Errorf("%s is a fraction; %s", fault.Excerpt(field), fractionAdvice)
	}
	return digits, nil
}

func (d Decimal) parseInteger(field []byte) (int64, error) {
	if value, err := strconv.ParseInt(string(field), 10, 64); err == nil {
		return value, nil
	}
	digits, err := d.whole(string(field))
	if err != nil {
		return 0, err
	}
	value, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is not an integer that fits in 64 bits", fault.Excerpt(string(field)))
	}
	return value, nil
}

func (d Decimal) parseUnsigned(field []byte) (uint64, error) {
	if value, err := strconv.ParseUint(string(field), 10, 64); err == nil {
		return value, nil
	}
	digits, err := d.whole(string(field))
	if err != nil {
		return 0, err
	}
	value, err := strconv.ParseUint(strings.TrimPrefix(digits, "+"), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is outside 0 to %d", fault.Excerpt(string(field)), uint64(math.MaxUint64))
	}
	return value, nil
}

func (d Decimal) parseReal(field []byte, doubtDot bool) (float64, error) {
	if d != ',' && !doubtDot {
		if value, err := strconv.ParseFloat(string(field), 64); err == nil && !math.IsNaN(value) {
			return value, nil
		}
	}
	text, err := d.standardize(string(field), doubtDot)
	if err != nil {
		return 0, err
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) {
		return 0, fmt.Errorf("%s is not a number such as 12, -0.5 or 1e6", fault.Excerpt(string(field)))
	}
	return value, nil
}
