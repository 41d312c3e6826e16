package timetext

import (
	"strings"
	"time"
)

// cursor consumes text, and remembers whether any part was bad.
type cursor struct {
	rest string
	bad  bool
}

func isDigit(char byte) bool  { return '0' <= char && char <= '9' }
func isLetter(char byte) bool { return 'a' <= char && char <= 'z' || 'A' <= char && char <= 'Z' }

// require marks the text as bad unless ok.
func (c *cursor) require(ok bool) {
	if !ok {
		c.bad = true
	}
}

// at reports whether the byte at offset is among choices.
func (c *cursor) at(offset int, choices string) bool {
	return offset < len(c.rest) && strings.IndexByte(choices, c.rest[offset]) >= 0
}

// digitsAt counts the digits in a row from offset.
func (c *cursor) digitsAt(offset int) (count int) {
	for offset+count < len(c.rest) && isDigit(c.rest[offset+count]) {
		count++
	}
	return count
}

// skip consumes one byte if it is among choices.
func (c *cursor) skip(choices string) bool {
	found := c.at(0, choices)
	if found {
		c.rest = c.rest[1:]
	}
	return found
}

// skipText consumes text if it comes next, in either case.
func (c *cursor) skipText(text string) bool {
	found := len(c.rest) >= len(text) && strings.EqualFold(c.rest[:len(text)], text)
	if found {
		c.rest = c.rest[len(text):]
	}
	return found
}

func (c *cursor) skipSpaces() { c.rest = strings.TrimLeft(c.rest, " \t") }

// take consumes n bytes.
func (c *cursor) take(n int) string {
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

// nextWord returns the letters that come next, and leaves them there.
func (c *cursor) nextWord() string {
	n := 0
	for n < len(c.rest) && isLetter(c.rest[n]) {
		n++
	}
	return c.rest[:n]
}

func (c *cursor) number(fewestDigits, mostDigits int) (value int) {
	digits := c.take(min(c.digitsAt(0), mostDigits))
	c.require(len(digits) >= fewestDigits)
	for i := range len(digits) {
		value = value*10 + int(digits[i]-'0')
	}
	return value
}

// atFraction reports whether a decimal mark and a digit come next.
func (c *cursor) atFraction() bool { return c.at(0, ".,") && c.digitsAt(1) > 0 }

// fraction reads the digits after a decimal mark, as a part of whole.
func (c *cursor) fraction(whole time.Duration) (part time.Duration) {
	c.require(c.digitsAt(0) > 0)
	unit := whole
	for _, digit := range c.take(c.digitsAt(0)) {
		c.require(unit%10 == 0 && unit > 0 || digit == '0') // nothing is finer than a nanosecond
		unit /= 10
		part += time.Duration(digit-'0') * unit
	}
	return part
}

// offset reads how far a clock is ahead of UTC: +1, +01, -0130, +5:30 or +05:53:28.
func (c *cursor) offset() time.Duration {
	sign := time.Duration(1)
	if c.at(0, "-") {
		sign = -1
	}
	c.require(c.skip("+-") && c.digitsAt(0) != 3)
	hours := c.number(1, 2)
	c.require(hours <= 23)
	offset := time.Duration(hours) * time.Hour
	for _, unit := range []time.Duration{time.Minute, time.Second} {
		if !c.skip(":") && c.digitsAt(0) == 0 {
			break
		}
		count := c.number(2, 2)
		c.require(count <= 59)
		offset += time.Duration(count) * unit
	}
	return sign * offset
}
