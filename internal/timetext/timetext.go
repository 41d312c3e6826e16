// Package timetext reads dates and times as programs print them, and refuses those that could mean
// two things. time.Parse would need hundreds of layouts, takes an unknown zone for UTC, and drops
// digits past the ninth.
package timetext

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Span is the time that a text stands for, with both ends included. A date alone is its whole day,
// and so are a week and a month. With a time of day, First and Last are the same.
type Span struct{ First, Last time.Time }

// The errors complete a sentence that begins with the text.
var (
	errInvalid = errors.New("is not a valid date or time, to the nanosecond; write it as 2024-03-31 or 2024-03-31T14:05:09.25+02:00, or give its strftime pattern with --time-format")
	errNumber  = errors.New("is a number, whose unit is unknown; write a date, or give --time-format unix for seconds since 1970, or unix-ms, unix-us or unix-ns")
	errNoYear  = errors.New("has no year; add it, and if the form is unusual give its strftime pattern with --time-format")
	errCentury = errors.New("could be in either of two centuries; write the whole year, or give --time-format with %y, which means 1969 to 2068")
	errWeekday = errors.New("names a weekday that its date does not fall on")
)

// Parse reads a date or time in any form that has one meaning. Without a zone it is in UTC.
// The text of an error is meant to follow the quoted text.
func Parse(text string) (Span, error) {
	text = tidy(text)
	var s scanner
	s.rest = text
	s.scan()
	span, err := s.span()
	switch {
	case err == nil:
		return span, nil
	case plainNumber.MatchString(text):
		return Span{}, errNumber
	case dayOrMonthFirst.MatchString(text):
		return Span{}, dayOrMonthError(text)
	}
	return Span{}, err
}

// Resembles reports whether text is a date or time, though perhaps one with two meanings.
func Resembles(text string) bool {
	_, err := Parse(text)
	return err == nil || !errors.Is(err, errInvalid) && !errors.Is(err, errNumber)
}

var (
	plainNumber     = regexp.MustCompile(`^[+-]?\d+([.,]\d*)?([eE][+-]?\d+)?$`)
	dayOrMonthFirst = regexp.MustCompile(`^\d\d?([/.-])\d\d?[/.-](\d{4}|\d\d)($|[ ,T].*)`)
	clockInText     = regexp.MustCompile(`\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[AaPp][Mm])?( ?(Z|[+-]\d\d:?\d\d))?`)
	plainCharacters = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "−", "-")
)

// tidy drops what surrounds a time: spaces, a log's brackets, and the monotonic reading that Go prints.
func tidy(text string) string {
	if strings.ContainsFunc(text, func(char rune) bool { return char > '~' }) {
		text = plainCharacters.Replace(text)
	}
	text = strings.TrimSpace(text)
	for _, pair := range []string{"[]", `""`, "''"} {
		if len(text) > 2 && text[0] == pair[0] && text[len(text)-1] == pair[1] {
			text = strings.TrimSpace(text[1 : len(text)-1])
		}
	}
	if before, reading, found := strings.Cut(text, " m="); found && plainNumber.MatchString(reading) {
		return before
	}
	return text
}

// dayOrMonthError offers the two patterns that text could have.
func dayOrMonthError(text string) error {
	parts := dayOrMonthFirst.FindStringSubmatch(text)
	separator := parts[1]
	year := "%Y"
	if len(parts[2]) == 2 {
		year = "%y"
	}
	rest := separator + year + patternOfClock(parts[3])
	return fmt.Errorf("could have the day or the month first; give --time-format '%s' or --time-format '%s'",
		"%m"+separator+"%d"+rest, "%d"+separator+"%m"+rest)
}

// patternOfClock turns " 1:05 PM" into " %I:%M %p".
func patternOfClock(text string) string {
	at := clockInText.FindStringIndex(text)
	if at == nil || at[0] > len(" at ") {
		return ""
	}
	parts := clockInText.FindStringSubmatch(text)
	hasSeconds := parts[1] != ""
	hasHalfDay := parts[3] != ""
	hasZone := parts[4] != "" || at[1] < len(text)
	pattern := "%H:%M"
	if hasHalfDay {
		pattern = "%I:%M"
	}
	if hasSeconds {
		pattern += ":%S"
	}
	if hasHalfDay {
		pattern += " %p"
	}
	if hasZone {
		pattern += " %Z"
	}
	return text[:at[0]] + pattern
}
