package timetext

import (
	"fmt"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // for systems without a zone database
)

// zone is what a text says of its zone. An offset decides, whatever name stands beside it.
type zone struct {
	offset    time.Duration
	hasOffset bool
	name      string
}

// hoursByAbbreviation has the abbreviations with one meaning, and those that RFC 2822 defines but
// for CST, which is also China's. Among those left out are IST, BST and AST.
var hoursByAbbreviation = map[string]float64{
	"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MET": 1, "MEST": 2, "EET": 2, "EEST": 3,
	"WAT": 1, "CAT": 2, "SAST": 2, "EAT": 3, "IDT": 3, "PKT": 5, "WIB": 7, "WITA": 8, "WIT": 9, "HKT": 8, "SGT": 8, "JST": 9, "KST": 9,
	"AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"HST": -10, "HDT": -9, "AKST": -9, "AKDT": -8, "PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "CDT": -5, "EST": -5, "EDT": -4,
	"NST": -3.5, "NDT": -2.5, "BRT": -3, "BRST": -2,
}

// zonesByLongName has the names that Java and JavaScript print in their longest English forms.
var zonesByLongName = map[string]string{
	"Coordinated Universal Time": "UTC", "Greenwich Mean Time": "GMT", "British Summer Time": "WEST", "Japan Standard Time": "JST",
	"Western European Standard Time": "WET", "Western European Summer Time": "WEST",
	"Central European Standard Time": "CET", "Central European Time": "CET", "Central European Summer Time": "CEST",
	"Eastern European Standard Time": "EET", "Eastern European Time": "EET", "Eastern European Summer Time": "EEST",
	"Eastern Standard Time": "EST", "Eastern Daylight Time": "EDT", "Central Standard Time": "Etc/GMT+6", "Central Daylight Time": "CDT",
	"Mountain Standard Time": "MST", "Mountain Daylight Time": "MDT", "Pacific Standard Time": "PST", "Pacific Daylight Time": "PDT",
	"India Standard Time": "Asia/Kolkata", "China Standard Time": "Etc/GMT-8",
	"Australian Eastern Standard Time": "AEST", "Australian Eastern Daylight Time": "AEDT",
}

func isUTC(name string) bool {
	return strings.EqualFold(name, "UTC") || strings.EqualFold(name, "GMT") || strings.EqualFold(name, "UT")
}

// readOffset reads an offset. It may come twice, as Go prints a zone without a name: +0300 +03.
func (p *parts) readOffset() {
	offset := p.offset()
	p.require(!p.zone.hasOffset || p.zone.offset == offset)
	p.require(p.zone.name == "" || isUTC(p.zone.name)) // CET+1 has its sign one way in POSIX, and the other in speech
	p.zone.offset = offset
	p.zone.hasOffset = true
}

// readZoneName reads an abbreviation, a long name, a place such as Europe/Paris, or the start of GMT+1.
func (p *parts) readZoneName() {
	if name, ok := zonesByLongName[p.rest]; ok && p.zone.name == "" {
		p.take(len(p.rest))
		p.zone.name = name
		return
	}
	n := len(p.nextWord())
	isPlace := p.at(n, "/")
	for isPlace && n < len(p.rest) && (isLetter(p.rest[n]) || isDigit(p.rest[n]) || p.at(n, "/_+-")) {
		n++
	}
	name := p.take(n)
	if isUTC(name) && p.at(0, "+-") {
		p.readOffset()
		return
	}
	_, isKnown := hoursByAbbreviation[strings.ToUpper(name)]
	isAbbreviation := 3 <= n && n <= 5 && name[0] <= 'Z' && name[n-1] <= 'Z' && name != "BCE"
	p.require(p.zone.name == "" && (isPlace || isKnown || isAbbreviation))
	p.zone.name = name
}

// toUTC gives the instant at which the zone's clocks show what wall shows in UTC.
func (z zone) toUTC(wall time.Time) (time.Time, error) {
	if z.hasOffset || z.name == "" {
		return wall.Add(-z.offset), nil
	}
	if hours, ok := hoursByAbbreviation[strings.ToUpper(z.name)]; ok {
		return wall.Add(-time.Duration(hours * float64(time.Hour))), nil
	}
	place := findPlace(z.name)
	if place == nil {
		return time.Time{}, fmt.Errorf("has the zone %.40q, which is unknown or has several meanings; write its offset, such as +05:30, or its place, such as Asia/Kolkata", z.name)
	}
	return wallToUTC(wall, place)
}

// wallToUTC refuses the hour that a change of the clocks skips or repeats.
func wallToUTC(wall time.Time, place *time.Location) (time.Time, error) {
	offsetAt := func(instant time.Time) time.Duration {
		_, seconds := instant.In(place).Zone()
		return time.Duration(seconds) * time.Second
	}
	before := offsetAt(wall.Add(-24 * time.Hour))
	after := offsetAt(wall.Add(24 * time.Hour))
	fitsBefore := offsetAt(wall.Add(-before)) == before
	fitsAfter := offsetAt(wall.Add(-after)) == after
	switch {
	case before == after, fitsBefore && !fitsAfter:
		return wall.Add(-before), nil
	case fitsAfter && !fitsBefore:
		return wall.Add(-after), nil
	}
	return time.Time{}, fmt.Errorf("came twice or never in %s, where the clocks changed; write its offset, such as +01:00", place)
}

// places holds the *time.Location of each name that has been found, since finding one reads a file.
var places sync.Map

// findPlace returns nil if the zone database does not have name.
func findPlace(name string) *time.Location {
	if name == "MSK" {
		name = "Europe/Moscow" // it has stood for both +3 and +4
	}
	if known, ok := places.Load(name); ok {
		place, _ := known.(*time.Location)
		return place
	}
	if !strings.Contains(name, "/") {
		return nil
	}
	for _, spelling := range []string{name, capitalize(name)} {
		if place, err := time.LoadLocation(spelling); err == nil {
			places.Store(strings.Clone(name), place)
			return place
		}
	}
	return nil
}

// capitalize turns AMERICA/NEW_YORK, as Oracle prints it, into America/New_York.
func capitalize(name string) string {
	letters := []byte(strings.ToLower(name))
	for i, char := range letters {
		if isLetter(char) && (i == 0 || !isLetter(letters[i-1])) {
			letters[i] = char - 'a' + 'A'
		}
	}
	return string(letters)
}
