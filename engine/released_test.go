package engine

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/pager"
)

// The files under testdata were written by the releases of their format versions, and are never
// written again. Their contents come from plain arithmetic, which no library update can change.

func releasedPairs() model {
	m := model{}
	for i := range uint32(1500) {
		m.add(fmt.Sprintf("%o", i*i%331), i*7919%1009*(1+i%3*40_000))
	}
	for color := range uint32(600) {
		m.add("dense", color*3/2)
	}
	return m
}

func releasedPoints(count, stride int64) (points []Point) {
	for i := range count {
		points = append(points, Point{X: i*stride - 50, Y: i*7919%401 - 200, ID: uint64(i) << 30})
	}
	return points
}

func releasedDocument(number int) (name, text string) {
	return fmt.Sprint("doc", number), fmt.Sprint("Café w", number%7, " w", number%11, []string{" cat", " dog", " 数据库"}[number%3])
}

func writeReleasedText(t *testing.T, path string) error {
	b := must(NewTextBuilder(path, BuildOptions{BlockSize: 512, Top: 3, Taxonomy: newTaxonomy("cat", "pet", "dog", "pet", "dog", "guard")}))
	for number := range 100 {
		name, text := releasedDocument(number)
		check(b.AddScored(name, strings.NewReader(text), float64(number)))
	}
	return b.Finish(t.Context())
}

func expectReleasedText(t *testing.T, ix *Index) {
	having := func(words ...string) *roaring.Bitmap {
		found := roaring.New()
		for number := range 100 {
			if _, text := releasedDocument(number); slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) }) {
				found.AddInt(number)
			}
		}
		return found
	}
	expect(t, "search", roaring.And(having("w1"), having("据库")))(ix.Search(t.Context(), "CAFE w1* 据库"))
	expectRelaxed(t, ix, "cat", 50, "pet", having("cat", "dog"))
	expectTop(t, ix, "w", 3, having("w"))
	names := slices.Collect(ix.Names(t.Context(), slices.Values([]uint32{77})).All())
	if len(names) != 1 || string(names[0].Text) != "doc77" {
		t.Errorf("color 77 is %v", names)
	}
}

// A releasedKind says how one file was written, and what it must answer.
type releasedKind struct {
	write  func(t *testing.T, path string) error
	expect func(t *testing.T, ix *Index)
}

func releasedPairsKind(m model, options BuildOptions) releasedKind {
	options.BlockSize = 512
	write := func(t *testing.T, path string) error { return m.write(t, path, options) }
	return releasedKind{write, func(t *testing.T, ix *Index) {
		if got := ix.Info().KeyType; options.KeyType != "" && got != options.KeyType {
			t.Errorf("the keys have the type %s", got)
		}
		keys := m.keys()
		for i := 0; i < len(keys); i += max(5, len(keys)/60) {
			low, high, prefix := keys[i/2], keys[i], keys[i][:i%len(keys[i])]
			if options.Range || options.PaperLayout {
				between := m.between(low, high)
				expect(t, low+".."+high, between)(ix.Range(t.Context(), []byte(low), []byte(high)))
				expectTopOf(t, ix, RangeQuery([]byte(low), []byte(high)), 4, between)
			}
			expect(t, prefix, m.prefix(prefix))(ix.Prefix(t.Context(), []byte(prefix)))
			expectTop(t, ix, prefix, 4, m.prefix(prefix))
			listed, completion := m.complete(prefix)
			expectCompletion(t, ix, prefix, listed, completion)
		}
	}}
}

func releasedPointsKind(points []Point, options BuildOptions) releasedKind {
	options.BlockSize = 512
	write := func(t *testing.T, path string) error { return writePoints(t, path, points, options) }
	return releasedKind{write, func(t *testing.T, ix *Index) {
		info := ix.Info()
		if info.Above != options.Above {
			t.Error("the index faces the other way")
		}
		if info.XType != cmp.Or(options.XType, TypeInt) || info.YType != cmp.Or(options.YType, TypeInt) {
			t.Errorf("the coordinates have the types %s and %s", info.XType, info.YType)
		}
		pointQueries(points, rand.New(rand.NewPCG(1, 1)), 100, func(x1, x2, y int64) { expectPoints(t, ix, points, x1, x2, y) })
	}}
}

func kindsSinceVersion1() map[string]releasedKind {
	integers := model{}
	for i := range int64(300) {
		integers.add(string(IntKey(i*i*i-9999)), uint32(i%17))
	}
	return map[string]releasedKind{
		"text":         {writeReleasedText, expectReleasedText},
		"pairs":        releasedPairsKind(releasedPairs(), BuildOptions{Range: true, Top: 4}),
		"integer-keys": releasedPairsKind(integers, BuildOptions{Range: true, IntKeys: true}),
		"paper":        releasedPairsKind(releasedPairs(), BuildOptions{PaperLayout: true}),
		"points":       releasedPointsKind(releasedPoints(900, 7), BuildOptions{Above: true, BlockPoints: 12, FanOut: 3}),
		"rank-space":   releasedPointsKind(releasedPoints(70, 1), BuildOptions{BlockPoints: 2, FanOut: 2}),
	}
}

var writeMissing = flag.Bool("write-missing", false, "write the files of today's format that testdata lacks")

func releasedPath(version int, name string) string {
	return filepath.Join("testdata", fmt.Sprint("v", version), name+".tinct")
}

func TestFilesOfEveryReleasedVersionStillAnswer(t *testing.T) {
	for since, kinds := range map[int]map[string]releasedKind{1: kindsSinceVersion1(), 2: kindsSinceVersion2()} {
		for name, k := range kinds {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				newest := releasedPath(pager.Version, name)
				if _, err := os.Stat(newest); *writeMissing && errors.Is(err, fs.ErrNotExist) {
					check(os.MkdirAll(filepath.Dir(newest), 0o755))
					check(k.write(t, newest))
				}
				for version := since; version <= pager.Version; version++ {
					k.expectOf(t, releasedPath(version, name), version)
				}
				today := tempPath(t)
				check(k.write(t, today))
				k.expectOf(t, today, pager.Version)
			})
		}
	}
}

func (k releasedKind) expectOf(t *testing.T, path string, version int) {
	t.Log(path)
	ix := openIndex(t, verified(t, path), Options{Buffered: true})
	if got := ix.Info().FormatVersion; got != version {
		t.Errorf("%s has version %d", path, got)
	}
	k.expect(t, ix)
}
