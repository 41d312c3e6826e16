package main

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/timetext"
	"github.com/tinct/tinct/tools/internal/input"
)

// keyLooks finds the type that all of some text keys look like. After the first key that is plain
// text, it costs nothing.
type keyLooks struct {
	all engine.KeyType // empty before the first key
}

// missingValues stand in a column of any type.
var missingValues = map[string]bool{"": true, "-": true, "NA": true, "N/A": true, "NaN": true, "nan": true, "null": true, "NULL": true, `\N`: true}

func (k *keyLooks) add(key []byte) {
	if k.all == engine.TypeText || missingValues[string(key)] {
		return
	}
	switch look := lookOf(key); {
	case k.all == "", k.all == look:
		k.all = look
	case isNumeric(k.all) && isNumeric(look):
		k.all = engine.TypeFloat
	default:
		k.all = engine.TypeText
	}
}

func isNumeric(keyType engine.KeyType) bool {
	return keyType == engine.TypeInt || keyType == engine.TypeFloat
}

var markedNumber = regexp.MustCompile(`^[-+−]?\d{1,3}([,. ']\d{3})*([.,]\d+)?$|^[-+−]?\d+[.,]\d+$`)

func lookOf(key []byte) engine.KeyType {
	if isInteger(key) {
		return engine.TypeInt
	}
	text := strings.TrimSpace(string(key))
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		return engine.TypeFloat
	}
	if _, err := input.ParseAddress(text); err == nil {
		return engine.TypeIP
	}
	if timetext.Resembles(text) {
		return engine.TypeTime
	}
	if markedNumber.MatchString(text) {
		return engine.TypeFloat
	}
	return engine.TypeText
}

func isInteger(text []byte) bool {
	digits := bytes.TrimLeft(bytes.TrimSpace(text), "+-")
	return len(digits) > 0 && !bytes.ContainsFunc(digits, func(char rune) bool { return char < '0' || char > '9' })
}

// orderWarnings say what goes wrong when keys of a type are ordered as text. Each follows "every key".
var orderWarnings = map[engine.KeyType]string{
	engine.TypeInt:   "is an integer, but keys are ordered as text, where 10 comes before 9; --key-type int or --int-keys orders them as numbers",
	engine.TypeFloat: "is a number, but keys are ordered as text, where 10.5 comes before 9.5; --key-type float orders them as numbers",
	engine.TypeTime:  "looks like a time, but keys are ordered as text, where a date does not cover its day; --key-type time orders them as times",
	engine.TypeIP:    "is an IP address, but keys are ordered as text, where 10.0.0.100 comes before 10.0.0.9; --key-type ip orders them as addresses",
}
