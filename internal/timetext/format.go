package timetext

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Format is the value of --time-format: a strftime pattern, or a unit of time since 1970.
// The zero value reads what [Parse] does.
type Format struct {
	name  string
	unit  time.Duration // zero for a pattern
	steps []step
}

// step is one directive of a pattern, or else one byte of its text.
type step struct {
	read    func(*parts)
	literal byte
	letter  byte
}

var unitsByName = map[string]time.Duration{
	"unix": time.Second, "%s": time.Second, "%s.%f": time.Second, "%s.%N": time.Second,
	"unix-ms": time.Millisecond, "unix-us": time.Microsecond, "unix-ns": time.Nanosecond,
}

var shorthands = strings.NewReplacer("%%", "%%", "%F", "%Y-%m-%d", "%D", "%m/%d/%y", "%T", "%H:%M:%S", "%R", "%H:%M",
	"%r", "%I:%M:%S %p", "%c", "%a %b %d %H:%M:%S %Y", "%n", " ", "%t", " ", "%.f", ".%f",
	"%e", "%d", "%k", "%H", "%l", "%I", "%B", "%b", "%h", "%b", "%A", "%a", "%P", "%p", "%N", "%f", "%L", "%f", "%Z", "%z")

// modifiers choose padding, widths and colons, as in %-d, %3N and %:z, which matter only in printing.
var modifiers = regexp.MustCompile(`%(?:(%)|[-_^#:\d]+)`)

var directives = map[byte]func(*parts){
	'Y': func(p *parts) { p.set(&p.year, p.number(4, 4)) },
	'y': func(p *parts) { p.set(&p.year, 1969+(p.number(2, 2)+31)%100) },
	'm': func(p *parts) { p.set(&p.month, p.number(1, 2)) },
	'd': func(p *parts) { p.set(&p.day, p.number(1, 2)) },
	'j': func(p *parts) { p.set(&p.dayOfYear, p.number(1, 3)) },
	'H': func(p *parts) { p.set(&p.hour, p.number(1, 2)) },
	'I': func(p *parts) { p.set(&p.hour, p.number(1, 2)) },
	'M': func(p *parts) { p.set(&p.minute, p.number(1, 2)) },
	'S': func(p *parts) { p.set(&p.second, p.number(1, 2)) },
	'f': func(p *parts) { p.subsecond = p.fraction(time.Second) },
	'b': func(p *parts) { p.require(p.skipMonthName()) },
	'a': func(p *parts) { p.require(p.skipWeekday()) },
	'p': func(p *parts) { p.require(p.skipHalfDay()) },
	'z': func(p *parts) {
		if p.at(0, "+-") {
			p.readOffset()
		} else {
			p.readZoneName()
		}
	},
}

// Set takes a pattern or the name of a unit.
func (f *Format) Set(name string) error {
	if unit, ok := unitsByName[name]; ok {
		*f = Format{name: name, unit: unit}
		return nil
	}
	var steps []step
	pattern := shorthands.Replace(modifiers.ReplaceAllString(strings.TrimSpace(name), "%$1"))
	for pattern != "" {
		switch {
		case pattern[0] != '%':
			steps = append(steps, step{literal: pattern[0]})
			pattern = pattern[1:]
		case strings.HasPrefix(pattern, "%%"):
			steps = append(steps, step{literal: '%'})
			pattern = pattern[2:]
		case len(pattern) == 1 || directives[pattern[1]] == nil:
			return fmt.Errorf("%.2q is not among %%Y %%y %%m %%b %%d %%j %%a %%H %%I %%M %%S %%f %%p %%z %%Z %%F %%T and their variants", pattern)
		default:
			steps = append(steps, step{read: directives[pattern[1]], letter: pattern[1]})
			pattern = pattern[2:]
		}
	}
	*f = Format{name: name, steps: steps}
	return f.checkDirectives()
}

// checkDirectives refuses a pattern that leaves part of a time to be guessed.
func (f *Format) checkDirectives() error {
	switch {
	case !f.has("Yy"):
		return errors.New("want unix, unix-ms, unix-us, unix-ns, or a strftime pattern with a year, such as '%d/%m/%Y %H:%M'")
	case f.has("I") && !f.has("p"):
		return errors.New("%I needs %p for AM or PM; the hour from 0 to 23 is %H")
	case f.has("M") && !f.has("HI"):
		return errors.New("%M is the minute, which needs an hour; the month is %m")
	}
	return nil
}

func (f *Format) has(letters string) bool {
	for _, s := range f.steps {
		if strings.IndexByte(letters, s.letter) >= 0 {
			return true
		}
	}
	return false
}

func (f *Format) String() string { return f.name }

// Type names the value in help.
func (*Format) Type() string { return "FORMAT" }

// IsSet reports whether a format was chosen.
func (f *Format) IsSet() bool { return f.name != "" }

// SeemsTooFine reports whether a count since 1970 came out so small that its unit is likely a
// larger one: seconds read as milliseconds all fall in January 1970, and so do a spreadsheet's days
// read as seconds.
func (f *Format) SeemsTooFine(nanoseconds int64) bool {
	const limit = int64(60 * 24 * time.Hour)
	return f.unit != 0 && 0 < nanoseconds && nanoseconds < limit
}

// Parse is like the function [Parse], but takes only text in this format.
func (f *Format) Parse(text string) (Span, error) {
	switch {
	case !f.IsSet():
		return Parse(text)
	case f.unit != 0:
		return f.parseCount(strings.TrimSpace(text))
	}
	span, err := f.parsePattern(strings.TrimSpace(text))
	if errors.Is(err, errInvalid) {
		span, err = f.parsePattern(tidy(text))
	}
	if errors.Is(err, errInvalid) {
		return Span{}, fmt.Errorf("is not a valid time in the --time-format %q", f.name)
	}
	return span, err
}

func (f *Format) parsePattern(text string) (Span, error) {
	p := parts{cursor: cursor{rest: text}}
	for i, s := range f.steps {
		switch {
		case s.read != nil:
			p.skipSpaces()
			s.read(&p)
		case s.literal == ' ':
			p.skipSpaces()
		case p.rest == "" && s.literal == '.' && i+2 == len(f.steps) && f.steps[i+1].letter == 'f':
			return p.span() // programs leave out a fraction that is zero
		default:
			p.require(p.rest != "" && p.take(1)[0] == s.literal)
		}
		if s.letter == 'S' && p.atFraction() && !f.expectsAfter(i, p.rest[0]) {
			p.skip(".,")
			p.subsecond = p.fraction(time.Second)
		}
	}
	return p.span()
}

// expectsAfter reports whether the pattern itself has char after a step.
func (f *Format) expectsAfter(step int, char byte) bool {
	return step+1 < len(f.steps) && f.steps[step+1].literal == char
}

var count = regexp.MustCompile(`^[+-]?\d{1,30}([.,]\d{0,30})?([eE][+-]?\d\d?)?$`)

// parseCount reads a number of units since 1970, exactly: a float64 would round its nanoseconds.
func (f *Format) parseCount(text string) (Span, error) {
	nanoseconds := new(big.Int)
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		nanoseconds.Mul(big.NewInt(whole), big.NewInt(int64(f.unit)))
	} else {
		if !count.MatchString(text) {
			return Span{}, fmt.Errorf("is not a number, as --time-format %s wants", f.name)
		}
		exact, _ := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
		exact.Mul(exact, big.NewRat(int64(f.unit), 1))
		nanoseconds.Div(exact.Num(), exact.Denom()) // digits past the nanosecond are a float's noise
	}
	if !nanoseconds.IsInt64() {
		return Span{}, fmt.Errorf("is outside the years 1678 to 2261 in the unit of --time-format %s; the finer units are unix-ms, unix-us and unix-ns", f.name)
	}
	instant := time.Unix(0, nanoseconds.Int64()).UTC()
	return Span{instant, instant}, nil
}
