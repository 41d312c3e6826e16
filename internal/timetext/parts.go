package timetext

import (
	"strings"
	"time"
)

// part is a number that a text may give, once.
type part struct {
	value int
	given bool
}

// parts gathers what a text says, in whatever order it comes.
type parts struct {
	cursor
	year, month, day     part
	shortYear            part // two digits, with the century unknown
	week, dayOfYear      part
	weekday              part // from 1 for Monday
	hour, minute, second part
	halfDay              part // the hours that AM or PM adds
	subsecond            time.Duration
	zone                 zone
}

func (p *parts) set(target *part, value int) {
	p.require(!target.given)
	*target = part{value, true}
}

// isName reports whether word is name, or three or more letters from its start.
func isName(word, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
}

func isoWeekday(day time.Weekday) int { return (int(day)+6)%7 + 1 }

// skipMonthName reads a month in English, if one comes next.
func (p *parts) skipMonthName() bool {
	word := p.nextWord()
	for month := time.January; month <= time.December; month++ {
		if isName(word, month.String()) {
			p.take(len(word))
			p.set(&p.month, int(month))
			return true
		}
	}
	return false
}

// skipWeekday reads a weekday in English, if one comes next.
func (p *parts) skipWeekday() bool {
	word := p.nextWord()
	for day := time.Sunday; day <= time.Saturday; day++ {
		if isName(word, day.String()) {
			p.take(len(word))
			p.set(&p.weekday, isoWeekday(day))
			return true
		}
	}
	return false
}

// skipHalfDay reads AM or PM, if it comes next.
func (p *parts) skipHalfDay() bool {
	if len(p.nextWord()) > len("am") {
		return false
	}
	switch {
	case p.skipText("am"), p.skipText("a.m."):
		p.set(&p.halfDay, 0)
	case p.skipText("pm"), p.skipText("p.m."):
		p.set(&p.halfDay, 12)
	default:
		return false
	}
	return true
}

// span puts the parts together.
func (p *parts) span() (Span, error) {
	if p.bad || p.rest != "" {
		return Span{}, errInvalid
	}
	if err := p.settleYear(); err != nil {
		return Span{}, err
	}
	first, end, ok := p.days()
	switch {
	case !ok:
		return Span{}, errInvalid
	case p.weekday.given && p.weekday.value != isoWeekday(first.Weekday()):
		return Span{}, errWeekday
	case !p.hour.given:
		return p.wholeDays(first, end)
	case end.Sub(first) != 24*time.Hour:
		return Span{}, errInvalid
	}
	instant, err := p.instantOn(first)
	return Span{instant, instant}, err
}

func (p *parts) wholeDays(first, end time.Time) (Span, error) {
	if p.halfDay.given {
		return Span{}, errInvalid
	}
	first, err := p.zone.toUTC(first)
	if err != nil {
		return Span{}, err
	}
	end, err = p.zone.toUTC(end)
	return Span{first, end.Add(-time.Nanosecond)}, err
}

// settleYear finds the century of a year of two digits. A weekday tells it. Without one, mail and
// Oracle turn to the 1900s at 50 and POSIX at 69, so the years between have two meanings.
func (p *parts) settleYear() error {
	short := p.shortYear.value
	switch {
	case p.year.given && !p.shortYear.given:
		return nil
	case p.year.given, !p.month.given, !p.day.given:
		return errInvalid
	case !p.shortYear.given:
		return errNoYear
	case p.weekday.given:
		p.year.value = 2000 + short
		if isoWeekday(midnight(p.year.value, p.month.value, p.day.value).Weekday()) != p.weekday.value {
			p.year.value = 1900 + short
		}
	case short < 50:
		p.year.value = 2000 + short
	case short >= 69:
		p.year.value = 1900 + short
	default:
		return errCentury
	}
	return nil
}

func midnight(year, month, day int) time.Time {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
}

// days returns the midnights before and after the date, and whether the calendar has it.
func (p *parts) days() (first, end time.Time, ok bool) {
	year := p.year.value
	switch {
	case p.week.given:
		first, end = p.daysOfWeek()
		_, week := first.ISOWeek()
		return first, end, week == p.week.value && !p.month.given && !p.day.given
	case p.dayOfYear.given:
		first = midnight(year, 1, p.dayOfYear.value)
		return first, first.Add(24 * time.Hour), first.Year() == year && !p.month.given && !p.day.given
	case p.day.given:
		first = midnight(year, p.month.value, p.day.value)
		_, month, day := first.Date()
		return first, first.Add(24 * time.Hour), int(month) == p.month.value && day == p.day.value
	case p.month.given:
		first = midnight(year, p.month.value, 1)
		return first, first.AddDate(0, 1, 0), first.Year() == year
	}
	return midnight(year, 1, 1), midnight(year+1, 1, 1), true
}

// daysOfWeek counts weeks as ISO 8601 does: the first is the one with January 4.
func (p *parts) daysOfWeek() (first, end time.Time) {
	fourth := midnight(p.year.value, 1, 4)
	monday := fourth.AddDate(0, 0, 1-isoWeekday(fourth.Weekday())+7*(p.week.value-1))
	if !p.weekday.given {
		return monday, monday.AddDate(0, 0, 7)
	}
	first = monday.AddDate(0, 0, p.weekday.value-1)
	return first, first.AddDate(0, 0, 1)
}

// instantOn adds the time of day and the zone to a midnight.
func (p *parts) instantOn(day time.Time) (time.Time, error) {
	hour := p.hour.value
	if p.halfDay.given {
		if hour > 12 || hour == 0 && p.halfDay.value > 0 {
			return time.Time{}, errInvalid
		}
		hour = hour%12 + p.halfDay.value
	}
	clock := time.Duration(hour)*time.Hour + time.Duration(p.minute.value)*time.Minute
	isLeapSecond := p.second.value == 60
	if isLeapSecond {
		// Times since 1970 have no room for it. As its minute's last instant it keeps its order and its day.
		clock += time.Minute - time.Nanosecond
	} else {
		clock += time.Duration(p.second.value)*time.Second + p.subsecond
	}
	if clock > 24*time.Hour || p.minute.value > 59 || p.second.value > 60 {
		return time.Time{}, errInvalid
	}
	instant, err := p.zone.toUTC(day.Add(clock))
	if err == nil && isLeapSecond && instant.Minute() != 59 {
		return time.Time{}, errInvalid
	}
	return instant, err
}
