package input

import (
	"bytes"
	"fmt"
	"unicode"

	"github.com/tinct/tinct/internal/endpoint"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/timetext"
)

// looksLikeTime tells a date, good or bad, from a number.
func looksLikeTime(field []byte) bool {
	field = bytes.TrimSpace(field)
	switch {
	case !bytes.ContainsFunc(field, func(char rune) bool { return char < '0' || char > '9' }):
		return false
	case len(field) > 1 && '0' <= field[0] && field[0] <= '9' && bytes.ContainsAny(field[1:], "-/:T"):
		return true // 2024-03-01
	case bytes.IndexByte(field, ' ') >= 0 && bytes.ContainsFunc(field, unicode.IsLetter):
		return true // 1 Mar 2024
	}
	return !isNumber(string(field)) && timetext.Resembles(string(field)) // 1.3.2024
}

// parseTimeKey reads a time that needs no format.
func parseTimeKey(field []byte) (int64, error) { return ParseTime(field, &timetext.Format{}) }

// ParseTime returns the nanoseconds since 1970 of a time, or of the start of a date.
func ParseTime(field []byte, format *timetext.Format) (int64, error) {
	span, err := format.Parse(string(field))
	if err != nil {
		return 0, fmt.Errorf("%s %w", fault.Excerpt(string(field)), err)
	}
	if span.First.Before(endpoint.Earliest) || span.First.After(endpoint.Latest) {
		return 0, fmt.Errorf("%s is outside the years 1678 to 2261, which 64 bits of nanoseconds hold; write such dates as integers, as in 16000331", fault.Excerpt(string(field)))
	}
	return span.First.UnixNano(), nil
}
