package engine

import (
	"bytes"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
)

// The tests make much garbage and keep little, so the collector's default pace would take a tenth of their time.
func TestMain(m *testing.M) {
	debug.SetGCPercent(400)
	m.Run()
}

// model is the brute-force side of the tests: each key's colors.
type model map[string]*roaring.Bitmap

func (m model) add(key string, color uint32) {
	if m[key] == nil {
		m[key] = roaring.New()
	}
	m[key].Add(color)
}

func (m model) keys() []string { return slices.Sorted(maps.Keys(m)) }

func (m model) where(match func(key string) bool) *roaring.Bitmap {
	var matching []string
	for key := range m {
		if match(key) {
			matching = append(matching, key)
		}
	}
	return m.colorsOf(matching...)
}

// colorsOf sorts before it makes a bitmap, since roaring unites scattered colors in quadratic time.
func (m model) colorsOf(keys ...string) *roaring.Bitmap {
	var all []uint32
	for _, key := range keys {
		if colors := m[key]; colors != nil {
			all = append(all, colors.ToArray()...)
		}
	}
	slices.Sort(all)
	return roaring.BitmapOf(all...)
}

func (m model) prefix(prefix string) *roaring.Bitmap {
	return m.where(func(key string) bool { return strings.HasPrefix(key, prefix) })
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func tempPath(t testing.TB) string { return filepath.Join(t.TempDir(), "index.tinct") }

func (m model) write(t testing.TB, path string, options BuildOptions) error {
	b, err := NewPairBuilder(path, options)
	if err != nil {
		return err
	}
	for key, colors := range m {
		for color := range roaring.Values(colors) {
			if err := b.Add([]byte(key), color); err != nil {
				return err
			}
		}
	}
	return b.Finish(t.Context())
}

func (m model) build(t testing.TB, options BuildOptions) string {
	path := tempPath(t)
	check(m.write(t, path, options))
	return verified(t, path)
}

func buildText(t testing.TB, options BuildOptions, documents ...string) string {
	path := tempPath(t)
	b := must(NewTextBuilder(path, options))
	for _, text := range documents {
		check(b.Add(text[:min(len(text), 20)], strings.NewReader(text)))
	}
	check(b.Finish(t.Context()))
	return verified(t, path)
}

// verified passes the path of a new index through, if the index is sound.
func verified(t testing.TB, path string) string {
	t.Helper()
	ix := must(OpenReader(bytes.NewReader(must(os.ReadFile(path))), Options{}))
	if err := errors.Join(ix.Verify(t.Context()), ix.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

func openIndex(t testing.TB, path string, options Options) *Index {
	ix := must(Open(path, options))
	t.Cleanup(func() { check(ix.Close()) })
	return ix
}

// expect checks a query's answer and its bound: expect(t, what, want)(ix.Prefix(...)).
func expect(t testing.TB, what string, want *roaring.Bitmap) func(*roaring.Bitmap, Stats, error) Stats {
	return func(got *roaring.Bitmap, stats Stats, err error) Stats {
		t.Helper()
		if err != nil {
			t.Fatalf("%.60q: %v", what, err)
		}
		if !got.Equals(want) {
			t.Fatalf("%.60q: %d colors, want %d: %.100s and %.100s", what, got.GetCardinality(), want.GetCardinality(), got, want)
		}
		if stats.Blocks > stats.BoundBlocks {
			t.Fatalf("%.60q: %d colors took %+v", what, got.GetCardinality(), stats)
		}
		return stats
	}
}

func randomString(rng *rand.Rand, alphabet string, length int) string {
	text := make([]byte, length)
	for i := range text {
		text[i] = alphabet[rng.IntN(len(alphabet))]
	}
	return string(text)
}

// shapes each give pair number i of n.
var shapes = map[string]func(rng *rand.Rand, i, n int) (key string, color uint32){
	"zipf": func(rng *rand.Rand, _, n int) (string, uint32) {
		return randomString(rng, "abcde", 1+rng.IntN(6)), uint32(rand.NewZipf(rng, 1.1, 3, uint64(n)).Uint64())
	},
	"binary keys": func(rng *rand.Rand, _, _ int) (string, uint32) {
		return randomString(rng, "\x00\x01\x03\xfe\xff", rng.IntN(6)), rng.Uint32N(900)
	},
	"nested keys": func(rng *rand.Rand, _, _ int) (string, uint32) {
		return strings.Repeat("a", rng.IntN(700)) + randomString(rng, "\x00b", rng.IntN(2)), rng.Uint32N(3000)
	},
	"long keys": func(rng *rand.Rand, _, _ int) (string, uint32) {
		middle := strings.Repeat(randomString(rng, "\x00x", 1), []int{600, MaxKeyLen - 4}[rng.IntN(30)/29])
		return randomString(rng, "ab", 2) + middle + randomString(rng, "ab", 2), rng.Uint32N(2000)
	},
	"one color": func(rng *rand.Rand, _, _ int) (string, uint32) { return randomString(rng, "abcdefgh", 5), 7 },
	"distinct colors": func(rng *rand.Rand, i, _ int) (string, uint32) {
		return randomString(rng, "abcd", 6), ^(uint32(i) * 2654435761)
	},
	"one huge key": func(rng *rand.Rand, i, _ int) (string, uint32) {
		if i%8 > 0 {
			return "bbb", rng.Uint32N(1 << 22)
		}
		return randomString(rng, "abc", rng.IntN(7)), rng.Uint32N(50)
	},
	"mirrored": func(_ *rand.Rand, i, n int) (string, uint32) {
		period := max(n/4, 1)
		color := i % period
		if i/period%2 == 1 {
			color = period - 1 - color
		}
		return string([]byte{byte(i >> 12), byte(i >> 6 & 63), byte(i & 63)}), uint32(color) * 977
	},
}

func newModel(shape string, seed uint64, n int) model {
	rng, m := rand.New(rand.NewPCG(seed, 0)), model{}
	for i := range n {
		m.add(shapes[shape](rng, i, n))
	}
	return m
}

// probes are prefixes of keys, whole keys, and near misses of both.
func (m model) probes(rng *rand.Rand, count int) []string {
	keys, probes := m.keys(), []string{"", "\x00", "\xff", "\xff\xff\xff\xff\xff\xff\xff", "bba"}
	for len(keys) > 0 && len(probes) < count {
		key := keys[rng.IntN(len(keys))]
		prefix := key[:rng.IntN(len(key)+1)]
		probes = append(probes, key, prefix, prefix+randomString(rng, "\x00\x02ab\xff", 1))
	}
	return probes
}

// forEachShape runs test on models of each shape, from empty to many blocks.
func forEachShape(t *testing.T, test func(t *testing.T, m model, blockSize int, rng *rand.Rand)) {
	for shape := range shapes {
		t.Run(shape, func(t *testing.T) {
			t.Parallel()
			for seed, size := range []struct{ pairs, blockSize int }{
				{0, 4096}, {1, 512}, {2, 1 << 20}, {300, 512}, {3000, 512}, {12_000, 512}, {8000, 1024}, {20_000, 4096}, {6000, 32 << 10},
			} {
				if size.blockSize == 1<<20 && shape != "long keys" {
					size.blockSize = 512 // two pairs have hardly any shape, and each block of a MiB takes long
				}
				t.Logf("%+v", size)
				test(t, newModel(shape, uint64(seed), size.pairs), size.blockSize, rand.New(rand.NewPCG(uint64(seed), 1)))
			}
		})
	}
}

// openModes are a cold index, one whose directories are on disk, and a tiny and a large cache.
var openModes = []Options{{}, {Resident: 1, Buffered: true}, {Memory: 16 << 10, Buffered: true, Resident: 600}, {Memory: 64 << 20}}
