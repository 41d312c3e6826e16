package engine

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

const fixtureBlockSize = 512

// builder is what the three builders have in common.
type builder interface {
	Finish(ctx context.Context) error
	Close() error
}

// filler starts a build and adds its input.
type filler func(path string, options BuildOptions, size int) (builder, error)

// fixture is one kind of index. Every test of faults and damage runs on all of them.
type fixture struct {
	name    string
	fill    filler
	options BuildOptions
	// small makes some dozens of blocks, and large overflows MinBuildMemory.
	small, large int
	section      string // one that sets it apart
	rereader     string // a source file that reads temp files back, if the input is large
}

var fixtures = []fixture{
	{"text", fillText, BuildOptions{}, 2500, 40_000, "names", "background_merge.go"},
	{"named pairs", fillNamedPairs, BuildOptions{}, 2500, 40_000, "name-offsets", "background_merge.go"},
	{"scored pairs", fillScoredPairs, BuildOptions{}, 800, 30_000, "name-offsets", "numbering/finish.go"},
	{"range", fillPairs(4), BuildOptions{Range: true}, 3000, 80_000, "range-roster", "recency/store.go"},
	{"integer keys", fillIntegerKeys, BuildOptions{Range: true, IntKeys: true, Top: 3}, 2200, 50_000, "range-tops", "background_merge.go"},
	{"long lists", fillLongLists, BuildOptions{}, 300, 40_000, "covers", "background_merge.go"},
	{"top", fillPairs(1), BuildOptions{Top: 5}, 3000, 40_000, "top-lists", "cover_writer.go"},
	{"taxonomy", fillPairs(8), BuildOptions{Taxonomy: fixtureTaxonomy}, 1200, 40_000, "taxonomy-nodes", "taxonomy_writer.go"},
	{"paper", fillPairs(8), BuildOptions{PaperLayout: true, Top: 5, BlockPoints: 3}, 500, 5000, "prefix-table", "prefix_table.go"},
	{"leaf array", fillPoints(1), BuildOptions{BlockPoints: 4}, 700, 25_000, "leaf-array", "top_writer.go"},
	{"leaf tree", fillPoints(3), BuildOptions{BlockPoints: 4, Above: true}, 700, 25_000, "leaf-splits", "top_writer.go"},
	{"shared start table", fillPoints(3), BuildOptions{BlockPoints: 2, FanOut: 3}, 200, 12_000, "start-table", "route.go"},
}

var fixtureTaxonomy = newTaxonomy("a", "b", "ab", "b", "ab", "c", "b", "d", "c", "d", "e", "d")

// addPairs gives add short keys with many colors each, for dense lists and merged nodes, and longer
// ones with few, for deep directories. It stops at the first error.
func addPairs(size, colors int, add func(key string, color uint32) error) (err error) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := 0; i < size && err == nil; i++ {
		key, color := randomString(rng, "abcde", 1+rng.IntN(2)), rng.Uint32N(uint32(colors))
		if i%4 == 0 || i > 3000 && i%4 == 1 {
			key += randomString(rng, "abcdefghijklmnopqrstuvwxyz", rng.IntN(12+min(i/100, 40)))
		}
		err = add(key, color)
	}
	return err
}

func fillPairs(pairsPerColor int) filler {
	return func(path string, options BuildOptions, size int) (builder, error) {
		b, err := NewPairBuilder(path, options)
		if err != nil {
			return nil, err
		}
		return b, addPairs(size, size/pairsPerColor, func(key string, color uint32) error {
			if color%5 < 2 {
				color *= 1021 // into other containers of the bitmap
			}
			return b.Add([]byte(key), color)
		})
	}
}

// asIntKey fills a text up with zeros, or cuts it.
func asIntKey(text string) []byte {
	return append([]byte(text), make([]byte, intKeySize)...)[:intKeySize]
}

func fillIntegerKeys(path string, options BuildOptions, size int) (builder, error) {
	b, err := NewPairBuilder(path, options)
	if err != nil {
		return nil, err
	}
	return b, addPairs(size, 10*size, func(key string, color uint32) error { return b.Add(asIntKey(key), color*1021) })
}

// fillLongLists gives one key a piece of each kind, which the fixtures' search enters.
func fillLongLists(path string, options BuildOptions, size int) (builder, error) {
	b, err := NewPairBuilder(path, options)
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for i := uint32(0); i < 5000 && err == nil; i++ {
		err = errors.Join(
			b.Add([]byte("ee"), rng.Uint32N(8000)), b.Add([]byte("ee"), 1<<16+i*i>>9),
			b.Add([]byte("ee"), 2<<16+i), b.Add([]byte("ee"), 3<<16+i/8*997),
		)
	}
	if err != nil {
		return b, err
	}
	return b, addPairs(size, 40, func(key string, color uint32) error { return b.Add([]byte(key), color*color*200) })
}

func fillNamedPairs(path string, options BuildOptions, size int) (builder, error) {
	b, err := NewPairBuilder(path, options)
	if err != nil {
		return nil, err
	}
	return b, addPairs(size, size/8, func(key string, color uint32) error {
		if color%50 == 0 {
			return b.AddKey([]byte(key))
		}
		return b.AddNamed([]byte(key), strconv.AppendUint([]byte("name "), uint64(color), 10))
	})
}

// fillScoredPairs has so many names that a large build keeps them on disk.
func fillScoredPairs(path string, options BuildOptions, size int) (builder, error) {
	b, err := NewPairBuilder(path, options)
	if err != nil {
		return nil, err
	}
	return b, addPairs(size, size, func(key string, color uint32) error {
		return b.AddScored([]byte(key), strconv.AppendUint([]byte("name "), uint64(color), 10), float64(color%7))
	})
}

func fillText(path string, options BuildOptions, size int) (builder, error) {
	b, err := NewTextBuilder(path, options)
	if err != nil {
		return nil, err
	}
	words := []string{"数据库索引"}
	return b, addPairs(size, size/8, func(key string, color uint32) error {
		words = append(words, key)
		if len(words) < 10 {
			return nil
		}
		text := strings.Join(words, " ")
		words = words[:color%9/8]
		return b.Add(key, strings.NewReader(text))
	})
}

func fillPoints(stride int64) filler {
	return func(path string, options BuildOptions, size int) (builder, error) {
		b, err := NewPointBuilder(path, options)
		if err != nil {
			return nil, err
		}
		rng := rand.New(rand.NewPCG(1, 1))
		for i := 0; i < size && err == nil; i++ {
			err = b.Add(Point{X: int64(i) * stride, Y: rng.Int64N(1000), ID: uint64(i)})
		}
		return b, err
	}
}

// build takes the harness's own options from with. It never calls Close, since an error has to end
// a build by itself.
func (f fixture) build(ctx context.Context, path string, size int, with BuildOptions) error {
	options := f.options
	options.BlockSize = fixtureBlockSize
	options.Memory = MinBuildMemory
	options.fs = with.fs
	options.Progress = with.Progress
	options.TempDir = with.TempDir
	b, err := f.fill(path, options, size)
	if err != nil {
		return err
	}
	return b.Finish(ctx)
}

// specimen is a small fixture's file, with what each of allQueries gives while that is sound.
type specimen struct {
	fixture
	image   []byte
	answers []answer
}

var specimens = sync.OnceValue(func() (all []specimen) {
	dir := must(os.MkdirTemp("", "tinct"))
	defer func() { check(os.RemoveAll(dir)) }()
	for _, f := range fixtures {
		check(f.build(context.Background(), dir+"/index", f.small, BuildOptions{}))
		s, ix := specimen{fixture: f, image: must(os.ReadFile(dir + "/index"))}, must(Open(dir+"/index", Options{Buffered: true}))
		for _, q := range allQueries {
			s.answers = append(s.answers, q.ask(context.Background(), ix))
		}
		check(ix.Close())
		all = append(all, s)
	}
	return all
})

func forEachSpecimen(t *testing.T, test func(t *testing.T, s specimen)) {
	for _, s := range specimens() {
		t.Run(s.name, func(t *testing.T) { test(t, s) })
	}
}

// isRight reports whether query number i gave what it gives on the sound file.
func (s specimen) isRight(i int, got answer) bool {
	if want := s.answers[i]; want.err != nil {
		return errors.Is(got.err, ErrNotBuilt)
	}
	return got == s.answers[i]
}

func (s specimen) firstWrong(ctx context.Context, ix *Index) error {
	for i, q := range allQueries {
		if got := q.ask(ctx, ix); !s.isRight(i, got) {
			return fmt.Errorf("%s, %s: %v, want %v", s.name, q.name, got, s.answers[i])
		}
	}
	return nil
}

func (s specimen) expectRightAnswers(t *testing.T, ix *Index) {
	t.Helper()
	if err := s.firstWrong(t.Context(), ix); err != nil {
		t.Fatal(err)
	}
}

func (s specimen) save(path string) string {
	check(os.WriteFile(path, s.image, 0o666))
	return path
}

func TestFixturesExerciseEverySectionAndQuery(t *testing.T) {
	answered := map[string]bool{}
	forEachSpecimen(t, func(t *testing.T, s specimen) {
		ix := openIndex(t, s.save(tempPath(t)), Options{Resident: 1})
		read := map[string]bool{"header": true, "range-roster-pages": true} // used only from memory
		ctx := WithTrace(t.Context(), func(b BlockRead) { read[b.Section] = true })
		for _, q := range allQueries {
			got := q.ask(ctx, ix)
			if got.err != nil && !errors.Is(got.err, ErrNotBuilt) {
				t.Errorf("%s: %v", q.name, got.err)
			}
			answered[q.name] = answered[q.name] || got.count > 0
		}
		if !read[s.section] || slices.ContainsFunc(ix.Info().Sections, func(s SectionInfo) bool { return !read[s.Name] }) {
			t.Errorf("the queries read %v of %v", read, ix.Info().Sections)
		}
	})
	for name, ok := range answered {
		if !ok {
			t.Errorf("no fixture has an answer to %s", name)
		}
	}
}
