package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

func TestPointsBeyondOneBufferAreEachPrintedOnce(t *testing.T) {
	const total = 8*pointsAtOnce + 1
	run := func(stdin string, args ...string) string {
		stdout, err := runInProcess(t, stdin, args...)
		if err != nil {
			t.Fatal(err)
		}
		return stdout
	}
	var rows strings.Builder
	for i := range total {
		fmt.Fprintf(&rows, "%d\t%d\n", i, -i)
	}
	index := filepath.Join(t.TempDir(), "index")
	run(rows.String(), "build", "points", "-o", index, "-")

	for _, limit := range []int{0, pointsAtOnce, pointsAtOnce + 1, total} {
		var got struct {
			Count   int
			Results [][3]int
		}
		if err := json.Unmarshal([]byte(run("", "points", index, "0", "inf", "0", "--json", fmt.Sprint("--limit=", limit))), &got); err != nil {
			t.Fatal(err)
		}
		sound := map[int]bool{}
		for _, point := range got.Results {
			if id := point[2]; point == [3]int{id, -id, id} {
				sound[id] = true
			}
		}
		if got.Count != total || len(got.Results) != limit || len(sound) != limit {
			t.Errorf("limit %d: count %d, %d results, %d of them sound and distinct", limit, got.Count, len(got.Results), len(sound))
		}
	}
}
