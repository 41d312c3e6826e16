package timetext

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func spell(instant time.Time) string { return instant.Format(time.RFC3339Nano) }

func TestSpellings(t *testing.T) {
	for want, texts := range map[string][]string{
		"2024-03-05T09:00:00Z": {
			"2024-03-05T09:00:00Z", "2024-03-05t10:00+01", "20240305T090000Z", "20240305T1000+0100", "2024-03-05T09", "2024-03-05 0900",
			"2024-W10-2T09:00", "2024W102T0900Z", "2024-065T09:00Z", "2024065T09Z", "20240305090000", "20240305090000Z", "20240305_090000", "20240305-090000",
			"2024/3/5 9:00", "2024.03.05 09:00:00", "2024:03:05 09:00:00", "2024-03-05_09-00-00", "2024-03-05-09.00.00.000000", "2024/03/05 - 09:00:00",
			"2024-03-05T04:00:00−05:00", "2024-03-05 14:53:28+05:53:28", "2024-03-05 10:00:00 CET", "2024-03-05 12:00 MSK", "2024年3月5日 9:00",
			"[05/Mar/2024:10:00:00 +0100]", "05/Mar/2024:04:00:00 -0500", "[Tue Mar 05 09:00:00.000000 2024]",
			"Tue, 05 Mar 2024 09:00:00 GMT", "Tue, 5 Mar 2024 01:00:00 -0800 (PST)", "5 Mar 24 04:00 EST", "Tuesday, 05-Mar-24 09:00:00 GMT",
			"Tue Mar  5 09:00:00 2024", "Tue Mar  5 10:00:00 AM CET 2024", "Tue 05 Mar 2024 06:00:00 PM JST", "Tue Mar 5 12:00:00 +03 2024", "Tue Mar 5 10:00:00 2024 +0100",
			"2024-03-05 10:00:00 +0100 CET m=+0.000012345", "2024-03-05 12:00:00 +0300 +03", "2024-03-05 17:00:00 +0800 CST", "2024-03-05 09:00:00 +0000 UTC",
			"2024-03-05T10:00+01:00[Europe/Paris]", "2024-03-05T09:00Z[UTC]", "2024-03-05T10:00[Europe/Paris]", "Mar 5, 2024, 9:00:00\u202fAM", "March 5, 2024 at 10:00:00 AM GMT+1",
			"Tue Mar 05 2024 10:00:00 GMT+0100 (Central European Standard Time)", "2024-03-05 14:30:00 UTC+05:30", "2024-03-05 14:30 Asia/Kolkata",
			"05-MAR-24 09.00.00.000000 AM", "05-MAR-2024 10.00.00 AM +01:00", "05-MAR-24 04.00.00.000000000 AM AMERICA/NEW_YORK", "05MAR2024:09:00:00", "05MAR24:09:00:00",
			"Tuesday, March 5, 2024 at 10:00:00 AM Central European Standard Time", "March 5, 2024 at 3:00:00 AM Central Standard Time", "2024-3-5 9:0:0",
			"Mar  5 2024  9:00AM", "2024-Mar-05 09:00:00", "Tuesday, the 5th of March 2024, 9 a.m.", "9am on March 5th, 2024", "09:00 5 Mar 2024", "09:00:00 2024-03-05",
		},
		"2024-03-05T09:00:00.25Z":        {"2024-03-05 09:00:00,250", "Mar 5 2024 9:00:00:250AM", "2024-03-05T09:00:00.2500000000Z", "05 Mar 2024 09:00:00.250"},
		"2024-03-05T09:30:30Z":           {"2024-03-05T09:30.5", "2024-03-05T0930,5Z"},
		"2024-03-05T09:30:00Z":           {"2024-03-05T09,5"},
		"2024-03-05T00:05:00Z":           {"2024-03-05 12:05 AM"},
		"2024-03-05T12:05:00Z":           {"2024-03-05 12:05 pm"},
		"2024-03-06T00:00:00Z":           {"2024-03-05T24:00", "2024-03-05 24:00:00.000"},
		"2016-12-31T23:59:59.999999999Z": {"2016-12-31T23:59:60Z", "2016-12-31T23:59:60.5Z", "2017-01-01T05:29:60+05:30"},
		"1994-11-06T08:49:37Z":           {"Sunday, 06-Nov-94 08:49:37 GMT", "06 Nov 94 08:49:37"},
		"1960-01-01T00:00:00Z":           {"Friday, 01-Jan-60 00:00:00 GMT"},
		"2012-06-01T08:00:00Z":           {"2012-06-01 12:00 MSK"},
	} {
		for _, text := range texts {
			if got, err := Parse(text); err != nil || spell(got.First) != want || got.Last != got.First {
				t.Errorf("%q gave %v, %v; want %s", text, got, err, want)
			}
		}
	}
}

func TestADateCoversItsDays(t *testing.T) {
	for want, texts := range map[string][]string{
		"2000-01-01 2000-01-01": {
			" 2000-01-01 ", "20000101", "2000/1/1", "Jan 1 2000", "January 1st, 2000", "1 Jan 2000", "01-JAN-00", "1. Jan. 2000", "Jan-01-2000",
			"Sat Jan 01 2000", "2000 Jan 1", "2000-001", "1999-W52-6", "01jan2000", "2000-01-01Z",
		},
		"2024-09-30 2024-09-30": {"Sept. 30, 2024"},
		"2024-02-01 2024-02-29": {"2024-02", "February 2024"},
		"2024-12-30 2025-01-05": {"2025-W01"},
	} {
		for _, text := range texts {
			got, err := Parse(text)
			if err != nil || spell(got.First) != want[:10]+"T00:00:00Z" || spell(got.Last) != want[11:]+"T23:59:59.999999999Z" {
				t.Errorf("%q gave %v, %v; want %s", text, got, err, want)
			}
		}
	}
}

func TestNothingIsGuessed(t *testing.T) {
	for want, texts := range map[string][]string{
		"day or the month first; give --time-format": {"01/02/2024", "3/25/2024 0:01:00", "25.3.2024", "01-02-03", "[1/2/24 10:00]"},
		"--time-format unix":                         {"1709632800", "1709632800.123", "2024", "2024.03", "170963280012", "2024065"},
		"has no year":                                {"Mar  5 10:00:00", "5 Mar 10:00", "5 Mar 10 PM", "March 5"},
		"two centuries":                              {"05-MAR-55"},
		"several meanings":                           {"2024-03-05 10:00 IST", "Tue Mar 5 10:00:00 CST 2024", "2024-03-05 10:00 BST", "2024-03-05 10:00 Mars/Base"},
		"twice or never":                             {"2024-10-27 02:30 Europe/Paris", "2024-03-31 02:30 Europe/Paris"},
		"weekday":                                    {"Mon, 05 Mar 2024 09:00:00 GMT"},
		"not a valid date": {
			"", "March", "10:00", "2023-02-29", "2024-00-10", "2024-13", "2024-0301", "2023-366", "2024-W53", "31 Apr 2024", "2024-03-05 10", "2024-03-05T24:01",
			"2024-03-05 10:60", "2024-03-05 10:00:60", "2024-03-05 13:00 PM", "2024-03-05T10:00:00.", "2024-03-05T00:00:00.0000000001Z", "0044-03-15 10:00:00+00 BC",
			"2024-03-05 10:00 +01 +02", "2024-03-05 10:00 CET+1", "2024-03-05 10:00 junk", "2024-03-05 2024-03-06", "March 2024 10:00", "2024-03-05-05:00", "2024-03-05 10:00-11:00:00:00",
		},
	} {
		for _, text := range texts {
			if got, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q gave %v, %v; want an error with %q", text, got, err, want)
			}
		}
	}
}

func format(t interface{ Fatal(...any) }, name string) *Format {
	var f Format
	if err := f.Set(name); err != nil {
		t.Fatal(err)
	}
	return &f
}

func TestFormats(t *testing.T) {
	const refused = ""
	for _, c := range [][3]string{
		{"%m/%d/%Y %H:%M:%S", "3/25/2024 0:01:00", "2024-03-25T00:01:00Z"},
		{"%-d.%-m.%y %T", "5.3.69 10:00:00,5", "1969-03-05T10:00:00.5Z"},
		{"%D %r %Z", "03/05/68 01:00:00 PM CET", "2068-03-05T12:00:00Z"},
		{"%Y%m%d%H%M", "202403051000", "2024-03-05T10:00:00Z"},
		{"%FT%T.%3N%:z", "2024-03-05T10:00:00.123+01:00", "2024-03-05T09:00:00.123Z"},
		{"%F %T.%f", "2024-03-05 10:00:00", "2024-03-05T10:00:00Z"},
		{"[%A %e %B %Y] 100%%", "[Tuesday  5 March 2024] 100%", "2024-03-05T00:00:00Z"},
		{"%Y年%j", "2024年65", "2024-03-05T00:00:00Z"},
		{"%Y", "2024", "2024-01-01T00:00:00Z"},
		{"unix", "1709632800.123", "2024-03-05T10:00:00.123Z"},
		{"unix", "1.7096328e+09", "2024-03-05T10:00:00Z"},
		{"unix", "-0.5", "1969-12-31T23:59:59.5Z"},
		{"unix", "010.5", "1970-01-01T00:00:10.5Z"},
		{"unix-ms", "1709632800123.456789", "2024-03-05T10:00:00.123456789Z"},
		{"unix-us", "1709632800123456", "2024-03-05T10:00:00.123456Z"},
		{"unix-ns", "1709632800123456789", "2024-03-05T10:00:00.123456789Z"},
		{"unix", "1709632800123", refused},
		{"unix", "2024-03-05", refused},
		{"%d/%m/%Y", "3/25/2024", refused},
		{"%d/%m/%Y", "30/2/2024", refused},
		{"%d/%m/%Y", "1/2/24", refused},
		{"%d/%m/%Y", "1/2/2024 10:00", refused},
		{"%F %R %Z", "2024-03-05 10:00 IST", refused},
	} {
		got, err := format(t, c[0]).Parse(c[1])
		if (err != nil) != (c[2] == refused) || err == nil && spell(got.First) != c[2] {
			t.Errorf("%q as %q gave %v, %v; want %q", c[1], c[0], got, err, c[2])
		}
	}
	for _, name := range []string{"", "epoch", "2006-01-02", "%b %d", "%Y %Q", "%Y%", "%F %I:%M", "%Y-%M-%d"} {
		if err := new(Format).Set(name); err == nil {
			t.Errorf("%q is taken for a format", name)
		}
	}
}

func TestTheOfferedPatternsWork(t *testing.T) {
	offer := regexp.MustCompile(`'([^']*)'`)
	for _, text := range []string{"1/2/2024", "01.02.24 10:00", "1/2/2024, 1:05:09 PM", "01-02-2024 10:00:00.5 +0100", "[1/2/2024 10:00 UTC]"} {
		_, err := Parse(text)
		offers := offer.FindAllStringSubmatch(fmt.Sprint(err), -1)
		if len(offers) != 2 {
			t.Fatalf("%q gave %v", text, err)
		}
		for i, want := range []string{"2024-01-02", "2024-02-01"} {
			if got, err := format(t, offers[i][1]).Parse(text); err != nil || got.First.Format(time.DateOnly) != want {
				t.Errorf("%q as %q gave %v, %v", text, offers[i][1], got, err)
			}
		}
	}
}

func TestWhatGoPrintsComesBack(t *testing.T) {
	layouts := []string{
		time.RFC3339, time.RFC1123Z, time.RubyDate, "2006-01-02 15:04:05 -0700 MST", "[02/Jan/2006:15:04:05 -0700]", "20060102T150405Z0700",
		"Monday, January 2, 2006 3:04:05 PM -07:00", "Mon Jan 02 2006 15:04:05 GMT-0700", "02-Jan-2006 03.04.05 PM -07:00", "2006-002T15:04:05Z07:00", "Mon Jan _2 15:04:05 2006 -0700",
	}
	rapid.Check(t, func(t *rapid.T) {
		zone := time.FixedZone("", 60*rapid.IntRange(-720, 840).Draw(t, "minutes"))
		want := time.Unix(0, rapid.Int64().Draw(t, "nanoseconds")).In(zone)
		for _, layout := range layouts {
			text := want.Format(strings.Replace(layout, "05", "05.999999999", 1))
			if got, err := Parse(text); err != nil || !got.First.Equal(want) {
				t.Fatalf("%q gave %v, %v", text, got, err)
			}
		}
		year, week := want.ISOWeek()
		text := fmt.Sprintf("%d-W%02d-%d", year, week, isoWeekday(want.Weekday()))
		if got, err := Parse(text); err != nil || got.First.Format(time.DateOnly) != want.Format(time.DateOnly) {
			t.Fatalf("%q gave %v, %v", text, got, err)
		}
		text = want.Format("2/1/2006 3:04:05.999999999 pm -0700")
		if got, err := format(t, "%d/%m/%Y %I:%M:%S %p %z").Parse(text); err != nil || !got.First.Equal(want) {
			t.Fatalf("%q gave %v, %v", text, got, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"2024-03-01T09:05:07.25+02:00", "20240301T0905Z", "1/2/24 1:00 PM", "05-MAR-24 04.00.00 AM US/EASTERN", "Tue, 5 Mar 2024 01:00:00 -0800 (PST)", "2024-W10"} {
		f.Add(seed, "%d/%m/%y %I:%M %p")
	}
	f.Add("1709632800.5", "unix")
	f.Fuzz(func(t *testing.T, text, pattern string) {
		got, err := Parse(text)
		want, standardErr := time.Parse(time.RFC3339Nano, text)
		if err == nil && (got.Last.Before(got.First) || standardErr == nil && !got.First.Equal(want)) {
			t.Errorf("got %v, and time.Parse gives %v", got, want)
		}
		var format Format
		if format.Set(pattern) != nil {
			return
		}
		if got, err := format.Parse(text); err == nil && got.Last.Before(got.First) {
			t.Errorf("%v ends before it starts", got)
		}
	})
}
