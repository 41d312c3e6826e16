package collection

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/engine"
)

// The collections under engine/testdata were written by the release of their format, and are never
// written again. Their contents come from plain arithmetic, which no library update can change.
//
// Each had three commits of 80 items. The second and third also deleted every 25th item of the commit
// before, and the third replaced item 7. The items are numbered from 0.
const (
	releasedCommits  = 3
	releasedItemsNew = 80
	releasedItems    = releasedCommits * releasedItemsNew
	releasedReplaced = 7
	releasedNote     = "log position 3"
)

var writeMissing = flag.Bool("write-missing", false, "write the collections of today's format that engine/testdata lacks")

func isDeletedInRelease(item int) bool { return item%25 == 0 && item < releasedItems-releasedItemsNew }

// releasedValues gives each live item the number that its contents are made of.
func releasedValues() map[int]int {
	values := map[int]int{}
	for item := range releasedItems {
		if !isDeletedInRelease(item) {
			values[item] = item
		}
	}
	values[releasedReplaced] = 1000
	return values
}

func releasedItemsWhere(matches func(value int) bool) (items []int) {
	for item, value := range releasedValues() {
		if matches(value) {
			items = append(items, item)
		}
	}
	slices.Sort(items)
	return items
}

// A releasedKind says how one collection was written, and what it must answer.
type releasedKind struct {
	schema Schema
	put    func(tx *Tx, item, value int) error // in place of what the item had
	delete func(tx *Tx, item int) error
	expect func(t *testing.T, s *Snapshot)
}

func releasedName(item int) string   { return fmt.Sprintf("notes/%03d.txt", item) }
func releasedStamp(value int) uint64 { return uint64(value)<<40 + 1 }
func releasedColor(item int) uint32  { return uint32(item) * 17_000_000 }

func releasedPoint(item, value int) engine.Point {
	return engine.Point{X: int64(value*3 - 50), Y: int64(value*7919%401 - 200), ID: uint64(item) << 33}
}

var releasedKinds = map[string]releasedKind{
	"text": {
		schema: Schema{Kind: Text, Structure: engine.BuildOptions{BlockSize: 512, Range: true, Top: 3, WordChars: "_"}},
		put: func(tx *Tx, item, value int) error {
			text := fmt.Sprintf("Café w_%d v%d", value%7, value%11)
			return tx.AddStamped(releasedName(item), strings.NewReader(text), releasedStamp(value))
		},
		delete: func(tx *Tx, item int) error { return tx.DeleteName(releasedName(item)) },
		expect: expectReleasedText,
	},
	"pairs": {
		schema: Schema{Kind: Pairs, Numbered: true, Structure: engine.BuildOptions{BlockSize: 512, Range: true, Top: 3, KeyType: engine.TypeInt}},
		put: func(tx *Tx, item, value int) error {
			color := releasedColor(item)
			return errors.Join(tx.Delete(uint64(color)), tx.AddPair(engine.IntKey(int64(value)), color), tx.AddPair(engine.IntKey(-1), color))
		},
		delete: func(tx *Tx, item int) error { return tx.Delete(uint64(releasedColor(item))) },
		expect: expectReleasedPairs,
	},
	"points": {
		schema: Schema{Kind: Points, Structure: engine.BuildOptions{BlockSize: 512, Above: true, BlockPoints: 8, FanOut: 3}},
		put: func(tx *Tx, item, value int) error {
			point := releasedPoint(item, value)
			if item != value {
				return errors.Join(tx.Delete(point.ID), tx.AddPoint(point))
			}
			return tx.AddPoint(point)
		},
		delete: func(tx *Tx, item int) error { return tx.Delete(releasedPoint(item, item).ID) },
		expect: expectReleasedPoints,
	},
}

func (k releasedKind) write(t *testing.T, path string) {
	c, err := Create(t.Context(), path, k.schema, Options{})
	noError(t, err)
	withoutMerges(c)
	for commit := range releasedCommits {
		tx := c.Begin(t.Context())
		for item := commit * releasedItemsNew; item < (commit+1)*releasedItemsNew; item++ {
			noError(t, k.put(tx, item, item))
			if older := item - releasedItemsNew; older >= 0 && isDeletedInRelease(older) {
				noError(t, k.delete(tx, older))
			}
		}
		if commit == releasedCommits-1 {
			noError(t, k.put(tx, releasedReplaced, releasedValues()[releasedReplaced]))
		}
		_, err = tx.Commit(fmt.Append(nil, "log position ", commit+1))
		noError(t, err)
	}
	noError(t, c.Close())
}

func (k releasedKind) expectOf(t *testing.T, c *Collection, segments int) {
	s, err := c.Snapshot()
	noError(t, err)
	noError(t, s.Verify(t.Context()))
	if got := len(s.Info().Segments); got != segments || string(s.Note()) != releasedNote {
		t.Errorf("it has %d segments and the note %q", got, s.Note())
	}
	k.expect(t, s)
	noError(t, s.Close())
}

func TestCollectionsOfEveryReleasedVersionStillAnswer(t *testing.T) {
	for name, k := range releasedKinds {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			released := filepath.Join("..", "testdata", "v2", "collections", name)
			if _, err := os.Stat(released); *writeMissing && errors.Is(err, fs.ErrNotExist) {
				noError(t, os.MkdirAll(released, 0o755))
				k.write(t, released)
			}
			path := t.TempDir()
			noError(t, os.CopyFS(path, os.DirFS(released)))
			c, err := Open(t.Context(), path, Options{})
			noError(t, err)
			defer func() { noError(t, c.Close()) }()
			k.expectOf(t, withoutMerges(c), releasedCommits)

			// Today's code must also write to it. Putting an item back as it was changes no answer, provided
			// that its old self is found in the released segments.
			tx := c.Begin(t.Context())
			noError(t, k.put(tx, releasedReplaced, releasedValues()[releasedReplaced]))
			_, err = tx.Commit(nil)
			noError(t, err)
			k.expectOf(t, c, releasedCommits+1)
			noError(t, c.Compact(t.Context()))
			k.expectOf(t, c, 1)
		})
	}
}

// expectReleasedColors checks a query's answer: expectReleasedColors(t, items, colorOf)(s.Prefix(...)).
func expectReleasedColors(t *testing.T, items []int, colorOf func(item int) uint32) func(*roaring.Bitmap, engine.Stats, error) {
	want := roaring.New()
	for _, item := range items {
		want.Add(colorOf(item))
	}
	return func(got *roaring.Bitmap, _ engine.Stats, err error) {
		t.Helper()
		if err != nil || !got.Equals(want) {
			t.Fatalf("got %v, want %v: %v", got, want, err)
		}
	}
}

func expectReleasedText(t *testing.T, s *Snapshot) {
	colorOf := func(item int) uint32 { return uint32(item) }
	items := releasedItemsWhere(func(value int) bool { return value%7 == 6 && (value%11 == 1 || value%11 == 10) })
	expectReleasedColors(t, items, colorOf)(s.Search(t.Context(), "CAFE w_6 v1*"))
	items = releasedItemsWhere(func(value int) bool { return value%7 <= 1 })
	expectReleasedColors(t, items, colorOf)(s.Range(t.Context(), []byte("w_0"), []byte("w_1")))

	all, _, err := s.Prefix(t.Context(), nil)
	noError(t, err)
	names := s.Names(t.Context(), roaring.Values(all))
	var got, want []string
	for name := range names.All() {
		got = append(got, string(name.Text))
	}
	noError(t, names.Err())
	gotStamps, wantStamps := map[string]uint64{}, map[string]uint64{}
	noError(t, s.Stamps(t.Context(), func(name []byte, stamp uint64) bool {
		gotStamps[string(name)] = stamp
		return true
	}))
	for item, value := range releasedValues() {
		want = append(want, releasedName(item))
		wantStamps[releasedName(item)] = releasedStamp(value)
	}
	slices.Sort(want)
	if !slices.Equal(got, want) || !maps.Equal(gotStamps, wantStamps) {
		t.Errorf("the names are %v, and the stamps %v", got, gotStamps)
	}
}

func expectReleasedPairs(t *testing.T, s *Snapshot) {
	for _, ends := range [][2]int{{-1, -1}, {0, 30}, {70, 170}, {200, 1000}} {
		low, high := ends[0], ends[1]
		items := releasedItemsWhere(func(value int) bool { return low == -1 || low <= value && value <= high })
		lowKey, highKey := engine.IntKey(int64(low)), engine.IntKey(int64(high))
		expectReleasedColors(t, items, releasedColor)(s.Range(t.Context(), lowKey, highKey))
		top, stats, err := s.TopOf(t.Context(), engine.RangeQuery(lowKey, highKey), 3)
		expectReleasedColors(t, items[len(items)-3:], releasedColor)(roaring.BitmapOf(top...), stats, err)
	}
}

func expectReleasedPoints(t *testing.T, s *Snapshot) {
	values := releasedValues()
	for _, q := range [][3]int64{{-50, 5000, -200}, {-40, 300, 0}, {400, 3000, 100}} {
		var want []engine.Point
		for _, item := range slices.Sorted(maps.Keys(values)) {
			if p := releasedPoint(item, values[item]); q[0] <= p.X && p.X <= q[1] && p.Y >= q[2] {
				want = append(want, p)
			}
		}
		scan := s.Points(t.Context(), q[0], q[1], q[2])
		got := slices.SortedFunc(scan.All(), func(a, b engine.Point) int { return cmp.Compare(a.ID, b.ID) })
		if scan.Err() != nil || !slices.Equal(got, want) {
			t.Errorf("%v has %v, want %v: %v", q, got, want, scan.Err())
		}
	}
}
