package names

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

func build(t *testing.T, all []string) (*pager.File, *Table) {
	file := pagertest.Build(t, keyedtest.BlockSize, 0, func(file *pager.Writer) error {
		w := NewWriter(file)
		for _, name := range all {
			w.Add([]byte(name))
		}
		w.Finish()
		return nil
	})
	table, err := Open(file)
	keyedtest.Must(t, err)
	return file, table
}

func TestVisitGivesEachColorItsName(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, count := range []int{1, namesPerGroup - 1, namesPerGroup, namesPerGroup + 1, 200 * namesPerGroup} {
		var all []string
		var rising, mixed []uint32
		for color := range count {
			all = append(all, strings.Repeat("n", random.IntN(20))+fmt.Sprint(random.IntN(1000))[1:])
			rising = append(rising, uint32(color))
		}
		for range 300 {
			mixed = append(mixed, uint32(random.IntN(count)))
		}
		file, table := build(t, all)
		for _, colors := range [][]uint32{rising, mixed} {
			r := pagertest.Reader(t, file)
			var visited []uint32
			keyedtest.Must(t, table.Visit(r, slices.Values(colors), func(color uint32, name []byte) bool {
				if string(name) != all[color] {
					t.Fatalf("color %d of %d is %q, want %q", color, count, name, all[color])
				}
				visited = append(visited, color)
				return true
			}))
			if !slices.Equal(visited, colors) {
				t.Fatalf("the %d colors visited are not the %d asked for", len(visited), len(colors))
			}
			// Either list is at most 300 groups, which is three times two rounds.
			if r.Rounds > 6 {
				t.Errorf("%d names took %d rounds", len(colors), r.Rounds)
			}
		}
		keyedtest.Sound(t, file, func(a *pager.Audit) { table.Check(a, int64(count)) }, table.Describe)
	}
}

func TestTheExampleOfAGroup(t *testing.T) {
	file, table := build(t, []string{"ann", "anna", "bob"})
	keyedtest.StartsWith(t, file, namesSection, "03 61 6e 6e 31 61 03 62 6f 62")
	keyedtest.StartsWith(t, file, nameOffsetsSection, "00 00 00 00 00 00 00 00 0a 00")

	r := pagertest.Reader(t, file)
	visits := 0
	keyedtest.Must(t, table.Visit(r, slices.Values([]uint32{0, 2}), func(uint32, []byte) bool {
		visits++
		return false
	}))
	if visits != 1 {
		t.Errorf("Visit went on after it was told to stop")
	}
	keyedtest.WithinBound(t, "one group", r, 2)
}

func TestAColorWithoutANameIsRefused(t *testing.T) {
	file, table := build(t, []string{"ann"})
	err := table.Visit(pagertest.Reader(t, file), slices.Values([]uint32{1}), func(uint32, []byte) bool { return true })
	if err == nil || !strings.Contains(err.Error(), "color 1 has no name") {
		t.Errorf("got %v", err)
	}
	keyedtest.Refused(t, file, func(a *pager.Audit) { table.Check(a, 2) }, "not one name for each color")
}

func TestLongNamesAreReadAFewAtATime(t *testing.T) {
	const nameLen, groups = 12 << 10, 5 // two groups fit a round, and three do not
	var all []string
	var colors []uint32
	for color := range groups * namesPerGroup {
		all = append(all, strings.Repeat(fmt.Sprintf("%04d", color), nameLen/4))
		colors = append(colors, uint32(color))
	}
	file, table := build(t, all)
	r := pagertest.Reader(t, file)
	var got []string
	keyedtest.Must(t, table.Visit(r, slices.Values(colors), func(color uint32, name []byte) bool {
		if read := r.Blocks * keyedtest.BlockSize; color == 0 && read > maxRoundBytes {
			t.Errorf("%d bytes were read before the first name", read)
		}
		got = append(got, string(name))
		return true
	}))
	if !slices.Equal(got, all) {
		t.Error("the names are not those written")
	}
}
