package main

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"github.com/tinct/tinct/engine"
)

func TestEverySectionOfEveryKindIsDecodedAndDrawn(t *testing.T) {
	t.Chdir(t.TempDir())
	var pairs, numbers, ranks strings.Builder
	for i := range 400 {
		fmt.Fprintf(&pairs, "</text>&\x01%d\t%d\n", i, i%7)
		fmt.Fprintf(&numbers, "%d\t%d\n", i*i-9000, i*7919%400)
		fmt.Fprintf(&ranks, "%d\t%d\n", i, i*7919%400)
	}
	for _, c := range []struct{ build, rows string }{
		{"pairs --range --top 3", pairs.String()}, {"pairs --range --int-keys", numbers.String()}, {"text --records", ""},
		{"pairs --layout paper --block-points 9 --fan-out 3", pairs.String()}, {"points", ""}, {"points", "1\t1\n"},
		{"points --block-points 2 --fan-out 2", ranks.String()}, {"points --block-points 5 --above", numbers.String()},
	} {
		run := func(args string) string {
			stdout, err := runInProcess(t, c.rows, strings.Fields(args)...)
			if err != nil {
				t.Fatalf("%s, then %s: %v", c.build, args, err)
			}
			return stdout
		}
		run("build " + c.build + " -o index --no-header --block-size 512 -")
		info, err := readInfo(t.Context(), location{name: "index"}, engine.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, section := range info.Sections {
			for _, number := range []int64{section.FirstBlock, section.FirstBlock + section.Blocks - 1} {
				var block dumpedBlock
				if err := json.Unmarshal([]byte(run(fmt.Sprint("dump index --json --block ", number))), &block); err != nil || len(block.Records) == 0 {
					t.Errorf("%s: block %d has no records: %v", c.build, number, err)
				}
			}
		}
		for _, line := range strings.Split(strings.TrimSpace(run("dump index")), "\n") {
			if len(strings.Fields(line)) < 3 {
				t.Errorf("%s: %q does not say what it holds", c.build, line)
			}
		}
		var picture struct {
			Texts []string `xml:"text"`
		}
		svg := run("dump index --svg -")
		if err := xml.Unmarshal([]byte(svg), &picture); err != nil || len(picture.Texts) < 2 || strings.Contains(svg, "NaN") {
			t.Errorf("%s: %v in %s", c.build, err, svg)
		}
		if c.rows == pairs.String() && !info.PaperLayout && !strings.Contains(strings.Join(picture.Texts, "\n"), `</text>&\x01*`) {
			t.Errorf("the merged node's label is not among %q", picture.Texts)
		}
	}
}
