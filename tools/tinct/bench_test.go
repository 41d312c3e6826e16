package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tinct/tinct/tools/internal/measure"
)

func TestBenchSweepsEverySizeOfAnswer(t *testing.T) {
	t.Chdir(t.TempDir())
	// More points than a sweep samples, whose y follows x as in intervals.
	const count = 50_000
	var rows strings.Builder
	rng := rand.New(rand.NewPCG(1, 1))
	for _, i := range rng.Perm(count) {
		fmt.Fprintf(&rows, "%d\t%d\n", i-1000, 100*i+rng.IntN(100))
	}
	for _, c := range []struct{ build, kind string }{
		{"points", "points"}, {"points --above", "points"}, {"pairs", "prefix"}, {"pairs --layout paper", "prefix"},
		{"pairs --int-keys --range", "range"}, {"text --records --range", "range"},
	} {
		t.Run(c.build, func(t *testing.T) {
			if _, err := runInProcess(t, rows.String(), strings.Fields("build "+c.build+" -o index -")...); err != nil {
				t.Fatal(err)
			}
			bench := func(flags string) (report measure.Report) {
				text, err := runInProcess(t, "", strings.Fields("bench index --buffered --json --queries 200 --kind "+c.kind+flags)...)
				if err == nil {
					err = json.Unmarshal([]byte(text), &report)
				}
				if err != nil {
					t.Fatal(err)
				}
				return report
			}
			report := bench("")
			if len(report.Groups) != 5 || report.All.MinK != 1 || report.All.MaxK != count || report.All.Queries != 200 {
				t.Errorf("answers do not run from 1 to %d: %+v", count, report.Groups)
			}
			if report.Worst.Blocks == 0 || report.Worst.Blocks > report.Worst.BoundBlocks {
				t.Errorf("the worst query is %+v", report.Worst)
			}
			if again := bench(" --clients 4"); *again.Fitted != *report.Fitted || again.Bytes != report.Bytes {
				t.Errorf("one seed gave %v and %v", report.Fitted, again.Fitted)
			}
			if other := bench(" --seed 2"); other.All.KOverB == report.All.KOverB {
				t.Error("another seed gave the same queries")
			}
		})
	}
}
