// Package endpoint reads the ends of a query's range from text, in one way for the command and for SQL.
package endpoint

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/timetext"
)

// A time's key is its nanoseconds since 1970, so that no fraction is lost. These are the times that have one.
var Earliest, Latest = time.Unix(0, math.MinInt64), time.Unix(0, math.MaxInt64)

// Endpoint is one end of a query's range of integers, or of the coordinates that stand for floats or times.
type Endpoint struct {
	first, last int64 // they differ for a date, which stands for its whole day
	// An endpoint may lie outside the integers, where it equals none of them.
	below, above bool
	IsTime       bool
}

// The endpoints outside the integers.
var (
	BelowAll = Endpoint{first: math.MinInt64, last: math.MinInt64, below: true}
	AboveAll = Endpoint{first: math.MaxInt64, last: math.MaxInt64, above: true}
)

// At is the endpoint that equals an integer.
func At(n int64) Endpoint { return Endpoint{first: n, last: n} }

// JustAbove is an endpoint between n and n+1. A range from 2.5 starts at 3, and a range to 2.5 ends at 2.
func JustAbove(n int64) Endpoint { return Endpoint{first: n + 1, last: n} }

// Low returns the least integer in a range that starts here, if there is one.
func (e Endpoint) Low() (n int64, ok bool) { return e.first, !e.above }

// High returns the greatest integer in a range that ends here, if there is one.
func (e Endpoint) High() (n int64, ok bool) { return e.last, !e.below }

// Integer returns the endpoint's value if it was written as a number.
func (e Endpoint) Integer() (n int64, ok bool) { return e.first, !e.IsTime && !e.below && !e.above }

// Infinity returns 1 for inf, -1 for -inf, and 0 for anything else.
func Infinity(text string) int {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "inf", "+inf", "infinity", "+infinity":
		return 1
	case "-inf", "-infinity":
		return -1
	}
	return 0
}

// Between returns the first and last integer of a range; if it has none, first is above last.
func Between(low, high Endpoint) (first, last int64) {
	first, hasFirst := low.Low()
	last, hasLast := high.High()
	if !hasFirst || !hasLast {
		return 1, 0
	}
	return first, last
}

// ParseInt reads an integer, inf or -inf.
func ParseInt(text string) (Endpoint, error) {
	if end, ok := parseInfinity(text); ok {
		return end, nil
	}
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return Endpoint{}, fmt.Errorf("%s does not fit in 64 bits; for no limit, write inf or -inf", fault.Excerpt(text))
	case err != nil:
		return Endpoint{}, fmt.Errorf("%s is not a plain integer, inf or -inf", fault.Excerpt(text))
	}
	return At(n), nil
}

func parseInfinity(text string) (end Endpoint, ok bool) {
	sign := Infinity(text)
	if sign < 0 {
		return BelowAll, true
	}
	return AboveAll, sign > 0
}

// ParseFloat reads a float, among which an infinity is a value like any other.
func ParseFloat(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) {
		return 0, fmt.Errorf("%s is not a plain number such as 12, -0.5 or 1e6, inf or -inf", fault.Excerpt(text))
	}
	return value, nil
}

// ParseTime reads a time, a date, inf or -inf.
func ParseTime(text string, format *timetext.Format) (Endpoint, error) {
	if end, ok := parseInfinity(text); ok {
		return end, nil
	}
	span, err := format.Parse(text)
	if err != nil {
		return Endpoint{}, fmt.Errorf("%s %w", fault.Excerpt(text), err)
	}
	return Endpoint{
		first: clampedKey(span.First), last: clampedKey(span.Last),
		below: span.Last.Before(Earliest), above: span.First.After(Latest),
		IsTime: true,
	}, nil
}

func clampedKey(instant time.Time) int64 {
	switch {
	case instant.Before(Earliest):
		return math.MinInt64
	case instant.After(Latest):
		return math.MaxInt64
	}
	return instant.UnixNano()
}
