package engine

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
)

func TestPrefixAndLookupEqualBruteForce(t *testing.T) {
	forEachShape(t, func(t *testing.T, m model, blockSize int, rng *rand.Rand) {
		path := m.build(t, BuildOptions{BlockSize: blockSize, Memory: MinBuildMemory})
		// The shortest prefixes come again and again, and cost brute force the most.
		known := map[string]*roaring.Bitmap{"": m.prefix("")}
		for _, mode := range openModes {
			ix := openIndex(t, path, mode)
			if info := ix.Info(); info.Keys != int64(len(m)) || info.Colors != int64(known[""].GetCardinality()) {
				t.Fatalf("%+v", info)
			}
			for _, probe := range m.probes(rng, 60) {
				if known[probe] == nil {
					known[probe] = m.prefix(probe)
				}
				stats := expect(t, probe+"*", known[probe])(ix.Prefix(t.Context(), []byte(probe)))
				if mode.Resident == 0 && (stats.Rounds > 1 || mode.Memory == 0 && stats.Reads > 1) {
					t.Fatalf("%q took %+v", probe, stats)
				}
				expect(t, probe, m.colorsOf(probe))(ix.Lookup(t.Context(), []byte(probe)))
			}
		}
	})
}

func TestEveryBlockSize(t *testing.T) {
	m := newModel("zipf", 1, 5000)
	for size := 512; size <= 1<<20; size *= 2 {
		ix := openIndex(t, m.build(t, BuildOptions{BlockSize: size}), Options{})
		for _, probe := range m.probes(rand.New(rand.NewPCG(1, 1)), 12) {
			expect(t, probe, m.prefix(probe))(ix.Prefix(t.Context(), []byte(probe)))
		}
	}
}

func TestManyKeysWithFewColorsCostOneRequest(t *testing.T) {
	m := model{}
	for i := range 100_000 {
		m.add(fmt.Sprintf("datab%06d", i), uint32(i%20))
	}
	ix := openIndex(t, m.build(t, BuildOptions{}), Options{})
	for _, prefix := range []string{"", "datab", "datab05", "datab0512"} {
		stats := expect(t, prefix, m.prefix(prefix))(ix.Prefix(t.Context(), []byte(prefix)))
		if stats.Reads != 1 || stats.Blocks > 2 || stats.BoundBlocks != 3 {
			t.Errorf("%q took %+v", prefix, stats)
		}
	}
}

func TestTheBudgetDoesNotChangeTheBytes(t *testing.T) {
	m := newModel("zipf", 2, 150_000)
	small := must(os.ReadFile(m.build(t, BuildOptions{Memory: MinBuildMemory, TempDir: t.TempDir()})))
	if !bytes.Equal(small, must(os.ReadFile(m.build(t, BuildOptions{})))) {
		t.Error("the files differ")
	}
}

func TestNamesAreNumberedInByteOrder(t *testing.T) {
	path, rng := tempPath(t), rand.New(rand.NewPCG(3, 3))
	b := must(NewPairBuilder(path, BuildOptions{BlockSize: 512}))
	var names []string
	for range 30_000 {
		name := randomString(rng, "ab\x00\n", rng.IntN(12))
		names = append(names, name)
		check(b.AddNamed([]byte(name+"key"), []byte(name)))
	}
	check(b.Finish(t.Context()))
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	ix := openIndex(t, verified(t, path), Options{})
	var asked, got []uint32
	for range 1000 {
		color := rng.Uint32N(uint32(len(names)))
		asked = append(asked, color, color, color/2)
		expect(t, names[color], roaring.BitmapOf(color))(ix.Lookup(t.Context(), []byte(names[color]+"key")))
	}
	scan := ix.Names(t.Context(), slices.Values(asked))
	for name := range scan.All() {
		got = append(got, name.Color)
		if string(name.Text) != names[name.Color] {
			t.Fatalf("color %d is %q, want %q", name.Color, name.Text, names[name.Color])
		}
		if len(got) == 2500 {
			break
		}
	}
	if scan.Err() != nil || !slices.Equal(got, asked[:2500]) {
		t.Errorf("%d names came, then %v", len(got), scan.Err())
	}
	scan = ix.Names(t.Context(), slices.Values([]uint32{uint32(len(names))}))
	if len(slices.Collect(scan.All())) > 0 || !errors.Is(scan.Err(), ErrInvalid) {
		t.Errorf("a color without a name: %v", scan.Err())
	}
}

func TestTextIsFoundAsUsersTypeIt(t *testing.T) {
	ix := openIndex(t, buildText(t, BuildOptions{},
		"Caf\u00e9 Straße ΟΔΟΣ", "cafe\u0301teria МОСКВА हिन्दी", "我们的数据库系统概念与设计方法很好", "",
		strings.Repeat("padding ", 24_575)+"straddling "+strings.Repeat("x", 1<<20)+" last"), Options{})
	for query, want := range map[string][]uint32{
		"cafe": {0}, "CAFÉ*": {0, 1}, "cafe\u0301": {0}, "STRASSE": {0}, "straße": {0}, "οδος": {0}, "Οδοσ*": {0},
		"москва": {1}, "Моск*": {1}, "हिन्दी": {1}, "हि*": {1}, "数据库": {2}, "库": {2}, "好": {2}, "据数": {},
		"数据库系统概念与设计方法": {2}, "数据库系统概念与设计方案": {}, "straddling last": {4}, "strad": {}, "xxx*": {4},
		strings.Repeat("x", 1<<20): {4},
	} {
		expect(t, query, roaring.BitmapOf(want...))(ix.Search(t.Context(), query))
	}
}

func TestRefusedInputLeavesTheBuildAsItWas(t *testing.T) {
	path := tempPath(t)
	b := must(NewPairBuilder(path, BuildOptions{}))
	check(b.Add([]byte("a"), 1))
	for _, err := range []error{b.Add(make([]byte, MaxKeyLen+1), 2), b.AddNamed([]byte("b"), []byte("name"))} {
		if !errors.Is(err, ErrInvalid) {
			t.Errorf("got %v", err)
		}
	}
	check(b.Finish(t.Context()))
	if err := b.Add([]byte("c"), 3); !errors.Is(err, ErrClosed) {
		t.Errorf("after Finish: %v", err)
	}
	expect(t, "", roaring.BitmapOf(1))(openIndex(t, path, Options{}).Prefix(t.Context(), nil))
}

func TestCancelledWorkStopsAndLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	dir := t.TempDir()
	b := must(NewPairBuilder(dir+"/index", BuildOptions{Memory: MinBuildMemory}))
	for i := range uint32(100_000) {
		check(b.Add(fmt.Append(nil, i), i))
	}
	if err := b.Finish(ctx); !errors.Is(err, context.Canceled) || len(must(os.ReadDir(dir))) > 0 {
		t.Errorf("%v, leaving %v", err, must(os.ReadDir(dir)))
	}
	ix := openIndex(t, newModel("zipf", 1, 100).build(t, BuildOptions{}), Options{})
	if _, stats, err := ix.Prefix(ctx, nil); !errors.Is(err, context.Canceled) || stats.Blocks > 0 {
		t.Errorf("%+v, %v", stats, err)
	}
}
