package timetext

import (
	"strings"
	"time"
)

// scanner finds the parts of a time without a pattern. A date in digits begins with its year. Any
// other names its month, and then its parts may come in any order, since each has a shape of its own:
//
//	Tue      Mar    5    10:00:00  PM        CET   2024
//	weekday  month  day  clock     half day  zone  year
type scanner struct{ parts }

func (s *scanner) scan() {
	for s.rest != "" && !s.bad {
		switch {
		case s.skip(" \t,"):
		case isDigit(s.rest[0]):
			s.scanDigits()
		case isLetter(s.rest[0]):
			s.scanWord()
		case s.at(0, "+-") && s.digitsAt(1) > 0 && s.hour.given:
			s.readOffset()
		case s.at(0, "+-") && s.digitsAt(1) == 2 && s.at(3, ":") && s.hasDate():
			s.scanOffsetOfDate()
		case s.at(0, "[(") && s.hour.given:
			s.scanRemark()
		default:
			s.require(s.skipText("- ") || s.skip("@"))
		}
	}
	s.require(s.month.given || s.week.given || s.dayOfYear.given)
}

func (s *scanner) hasYear() bool { return s.year.given || s.shortYear.given }

func (s *scanner) hasDate() bool {
	return s.hasYear() && (s.month.given && s.day.given || s.dayOfYear.given || s.week.given)
}

// scanOffsetOfDate reads the zone of 2024-03-05+01:00, as XML has it. With a minus it could be a time of day.
func (s *scanner) scanOffsetOfDate() {
	s.require(s.at(0, "+"))
	s.readOffset()
}

func (s *scanner) scanDigits() {
	digits := s.digitsAt(0)
	isFirst := !s.hasYear() && !s.month.given && !s.day.given
	switch {
	case s.hasDate() && !s.hour.given:
		s.scanClock(false)
	case digits <= 2 && (s.at(digits, ":") || s.isHalfDayAt(digits)):
		s.scanClock(false)
	case isFirst && digits >= 4:
		s.scanYearFirst()
	case digits == 4:
		s.set(&s.year, s.number(4, 4))
		s.skipBeforeClock()
	case digits <= 2 && !s.day.given:
		s.scanDay()
	default:
		s.bad = true
	}
}

func (s *scanner) isHalfDayAt(offset int) bool {
	ahead := parts{cursor: cursor{rest: s.rest[offset:]}}
	ahead.skipSpaces()
	return ahead.skipHalfDay()
}

// scanDay reads 5 or 5th, and with it a year of two digits, as in 05-Mar-24.
func (s *scanner) scanDay() {
	s.set(&s.day, s.number(1, 2))
	for _, suffix := range []string{"st", "nd", "rd", "th"} {
		if strings.EqualFold(s.nextWord(), suffix) {
			s.take(len(suffix))
		}
	}
	if s.month.given && s.year.given {
		s.skipBeforeClock()
		return
	}
	s.skip("-/.")
	s.skipSpaces()
	if s.month.given || !s.skipMonthName() {
		return
	}
	s.skip("-/.")
	s.skipSpaces()
	// In 5 Mar 10:00 and 5 Mar 10 PM the 10 is no year; in 05MAR24:10:00:00 the 24 is.
	isHour := s.at(2, ":.") && !s.at(8, ":") || s.isHalfDayAt(min(2, len(s.rest)))
	if s.digitsAt(0) == 2 && !isHour {
		s.set(&s.shortYear, s.number(2, 2))
		s.skipBeforeClock()
	}
}

// skipBeforeClock consumes the mark that joins a date to a clock, as in 05/Mar/2024:10:00:00.
func (s *scanner) skipBeforeClock() {
	isOffset := s.at(0, "-") && !s.at(3, ".-") && !s.at(6, ":") && s.digitsAt(1) != 6
	if s.hasDate() && !s.hour.given && s.digitsAt(1) > 0 && !isOffset {
		s.skip(":_-/.")
	}
}

// scanYearFirst reads the dates of ISO 8601, and others in its order.
func (s *scanner) scanYearFirst() {
	digits := s.digitsAt(0)
	s.set(&s.year, s.number(4, 4))
	switch {
	case digits == 8 || digits == 14: // 20240305, 20240305100000
		s.set(&s.month, s.number(2, 2))
		s.set(&s.day, s.number(2, 2))
	case digits == 7 && s.at(3, "T"): // 2024065T10:00
		s.set(&s.dayOfYear, s.number(3, 3))
	case digits != 4:
		s.bad = true
	case s.skipText("-W"), s.skip("W"): // 2024-W10-2
		s.scanWeek()
	case s.at(0, "-") && s.digitsAt(1) == 3: // 2024-065
		s.skip("-")
		s.set(&s.dayOfYear, s.number(3, 3))
	case s.skipText("年"), s.skipText("년"):
		s.scanMarkedMonthAndDay()
	case s.at(0, "-/.:_"):
		s.scanMonthAndDay()
	}
	if digits != 14 {
		s.skipBeforeClock()
	}
}

func (s *scanner) scanWeek() {
	s.set(&s.week, s.number(2, 2))
	if s.skip("-") || s.digitsAt(0) > 0 {
		s.set(&s.weekday, s.number(1, 1))
	}
}

// scanMonthAndDay reads what follows the year in 2024-03-05, 2024/3/5, 2024-Mar-05 and 2024-03.
func (s *scanner) scanMonthAndDay() {
	separator := s.take(1)
	if s.digitsAt(0) == 2 && len(s.rest) == 2 {
		s.require(separator == "-" || separator == "/") // 2024.03 is a number
		s.set(&s.month, s.number(2, 2))
		return
	}
	if !s.skipMonthName() {
		s.set(&s.month, s.number(1, 2))
	}
	s.require(s.skip("-/.:_"))
	s.set(&s.day, s.number(1, 2))
	s.require(s.digitsAt(0) == 0)
}

// scanMarkedMonthAndDay reads what follows the year in 2024年3月5日.
func (s *scanner) scanMarkedMonthAndDay() {
	s.skipSpaces()
	s.set(&s.month, s.number(1, 2))
	s.require(s.skipText("月") || s.skipText("월"))
	s.skipSpaces()
	s.set(&s.day, s.number(1, 2))
	s.require(s.skipText("日") || s.skipText("일"))
}

// scanClock reads a time of day. After the T of ISO 8601 it may be an hour alone.
func (s *scanner) scanClock(afterT bool) {
	digits := s.digitsAt(0)
	isHourAlone := digits <= 2 && s.isHalfDayAt(digits)
	s.set(&s.hour, s.number(1, 2))
	separator := ":"
	switch {
	case isHourAlone:
		return
	case s.at(0, ".-_") && s.digitsAt(1) == 2 && s.at(3, s.rest[:1]) && s.digitsAt(4) == 2: // 10.00.00, 10-00-00
		separator = s.rest[:1]
	case afterT && digits == 2 && !s.at(0, ":"):
		s.scanFraction(time.Hour)
		return
	}
	// In 9:5:3 each part may have one digit. In 9:5 the minutes could as well be 50, cut short.
	fewestDigits := 2
	if s.at(0, ":") && s.at(1+s.digitsAt(1), ":") {
		fewestDigits = 1
	}
	s.require(s.skip(separator) || digits >= 4)
	s.set(&s.minute, s.number(fewestDigits, 2))
	if !s.skip(separator) && s.digitsAt(0) == 0 {
		s.scanFraction(time.Minute)
		return
	}
	s.set(&s.second, s.number(fewestDigits, 2))
	if s.at(0, ":") && s.digitsAt(1) == 3 { // SQL Server's milliseconds
		s.skip(":")
		s.subsecond = s.fraction(time.Second)
	} else {
		s.scanFraction(time.Second)
	}
	s.require(s.digitsAt(0) == 0)
}

func (s *scanner) scanFraction(whole time.Duration) {
	if s.atFraction() {
		s.skip(".,")
		s.subsecond = s.fraction(whole)
	}
}

func (s *scanner) scanWord() {
	word := s.nextWord()
	switch {
	case strings.EqualFold(word, "T"):
		s.skip("Tt")
		s.require(s.hasDate())
		s.scanClock(true)
	case s.hour.given && s.skipHalfDay():
	case s.skipMonthName():
		s.skip("-/.")
	case s.skipWeekday():
		s.skip(".")
	case isFiller(word):
		s.take(len(word))
	default:
		s.require(s.hour.given || s.hasDate())
		s.readZoneName()
	}
}

func isFiller(word string) bool {
	switch strings.ToLower(word) {
	case "at", "on", "of", "the", "ad":
		return true
	}
	return false
}

// scanRemark reads the [Europe/Paris] of Java, or the (CET) of mail and JavaScript.
func (s *scanner) scanRemark() {
	s.skip("[(")
	if s.zone.hasOffset || s.zone.name != "" {
		end := strings.LastIndexAny(s.rest, "])")
		s.require(end >= 0)
		s.take(end + 1)
		return
	}
	s.readZoneName()
	s.require(s.skip("])"))
}
