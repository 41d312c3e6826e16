package input

import (
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/tinct/tinct/internal/timetext"
)

func scored(pick string) []Column {
	return []Column{pairColumns[0], pairColumns[1], {Role: "score", Kind: Real, Pick: pick}}
}

var timedColumns = []Column{{Role: "key", Kind: IntegerOrTime}, pairColumns[1]}

func TestNumbersAndPickedColumns(t *testing.T) {
	point, comma := RowOptions{Decimal: '.'}, RowOptions{Decimal: ','}
	for _, c := range []rowsCase{
		{name: "whole floats", content: "12.0\t−3.00\t+18446744073709551615\n", columns: pointColumns, want: "12=-3=18446744073709551615"},
		{name: "exponents", content: "1e+05\t-1.2E3\n", columns: pointColumns, want: "100000=-1200"},
		{name: "spaces as groups", content: "1 234\t-1'234'567\n", columns: pointColumns, want: "1234=-1234567"},
		{name: "decimal point", content: "1,234\t12,34,567.000\n", columns: pointColumns, options: point, want: "1234=1234567"},
		{name: "decimal comma", content: "a\tx\t-1.234,5\nb\ty\t1.234\n", columns: scored("3"), options: comma, want: "a=x=-1234.5|b=y=1234"},
		{name: "scores", content: "a\tx\t1.234\nb\ty\t -1e3 \nc\tz\t-inf\n", columns: scored("3"), want: "a=x=1.234|b=y=-1000|c=z=-Inf"},
		{name: "score first", content: "2\ta\tx\n", columns: scored("1"), want: "a=x=2"},
		{name: "color as score", content: "a\t7\n", columns: scored("2"), want: "a=7=7"},
		{name: "score by name", content: "drink,Price,shop\na,2,x\n", columns: scored("price"), want: "a=x=2"},
		{name: "score with a color's alias", content: "name,word,doc id\n2,a,x\n", columns: scored("name"), want: "a=x=2"},
		{name: "score and columns", content: "a,b,c,d\n1,2,3,4\n", columns: scored("a"), options: RowOptions{Columns: []string{"d", "b"}}, want: "4=2=1"},
		{name: "score in JSON", content: `{"stars":4.5,"key":"a","color":"x"}`, columns: scored("stars"), want: "a=x=4.5"},
		{name: "times", content: "1970-01-02\tx\n-5\ty\n", columns: timedColumns, want: "86400000000000=x|-5=y"},
		{name: "times in words", content: "2JAN1970\tx\nJan 2 1970\ty\n", columns: timedColumns, want: "86400000000000=x|86400000000000=y"},
		{name: "null", content: `["a",null]`, columns: []Column{{Role: "child"}, {Role: "parent", MayBeEmpty: true, MayBeNull: true}}, want: "a="},
	} {
		t.Run(c.name, func(t *testing.T) {
			if rows, warnings, err := c.read(t); err != nil || rows != c.want || warnings != "" {
				t.Errorf("got %q, %q, %v; want %q", rows, warnings, err, c.want)
			}
		})
	}
	for _, c := range []rowsCase{
		{name: "fraction", content: "1\t2.5\n", columns: pointColumns, message: "power of ten"},
		{name: "thousand or one", content: "1\t1.000\n", columns: pointColumns, message: "--decimal"},
		{name: "bad groups", content: "1\t1,5\n", columns: pointColumns, options: point, message: "not an integer"},
		{name: "rounded", content: "1\t1.23457E+14\n", columns: pointColumns, message: "exponent"},
		{name: "negative id", content: "1\t2\t-3\n", columns: pointColumns, message: "outside 0 to"},
		{name: "comma in a score", content: "a\tx\t1,5\n", columns: scored("3"), message: "--decimal"},
		{name: "dot among semicolons", content: "key;color;s\na;x;1.234\n", columns: scored("s"), message: "--decimal"},
		{name: "NaN", content: "a\tx\t1\nb\ty\tNaN\n", columns: scored("3"), message: `:2: the score "NaN" is not a number`},
		{name: "no such score", content: "key,color\na,x\n", columns: scored("stars"), message: `--score asks for "stars"`},
		{name: "day or month", content: "01/02/2024\tx\n", columns: timedColumns, message: "day or the month first"},
		{name: "dotted date", content: "01.02.2024\tx\n", columns: timedColumns, message: "day or the month first"},
		{name: "no year", content: "1 Mar 10:00\tx\n", columns: timedColumns, message: "has no year"},
		{name: "seconds with a fraction", content: "1709632800.123\tx\n", columns: timedColumns, message: "--time-format unix"},
		{name: "date for an integer", content: "2024-03-01\t1\n", columns: pointColumns, message: "--y-type time"},
		{name: "far date", content: "9999-12-31\tx\n", columns: timedColumns, message: "1678 to 2261"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if rows, _, err := c.read(t); err == nil || !strings.Contains(err.Error(), c.message) {
				t.Errorf("got %q, %v; want an error with %q", rows, err, c.message)
			}
		})
	}
}

func TestEveryKeyIsATime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.Int64().Draw(t, "key")
		zone := time.FixedZone("", 60*rapid.IntRange(-720, 840).Draw(t, "minutes"))
		text := []byte(time.Unix(0, want).In(zone).Format(time.RFC3339Nano))
		if got, err := parseTimeKey(text); got != want || err != nil || !looksLikeTime(text) {
			t.Fatalf("%s gave %d, %v", text, got, err)
		}
	})
}

func TestEndpoints(t *testing.T) {
	const day = int64(24 * time.Hour)
	type reading struct {
		low, high               int64
		hasLow, hasHigh, isTime bool
	}
	for text, want := range map[string]reading{
		"-7":               {-7, -7, true, true, false},
		"+Inf":             {math.MaxInt64, math.MaxInt64, false, true, false},
		"-inf":             {math.MinInt64, math.MinInt64, true, false, false},
		"1970-01-02":       {day, 2*day - 1, true, true, true},
		"1970-01-02T00:00": {day, day, true, true, true},
		"0001-01-01":       {math.MinInt64, math.MinInt64, true, false, true},
		"9999-12-31":       {math.MaxInt64, math.MaxInt64, false, true, true},
	} {
		end, err := ParseEndpoint(text, TypeOfIntKey(text, &timetext.Format{}), &timetext.Format{})
		got := reading{isTime: end.IsTime}
		got.low, got.hasLow = end.Low()
		got.high, got.hasHigh = end.High()
		if got != want || err != nil {
			t.Errorf("%q gave %+v, %v; want %+v", text, got, err, want)
		}
	}
}
