package colorlist

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/wire"
)

// inRuns gives colors from first up to end, in runs and gaps of about some lengths.
func inRuns(run, gap int64) func(rng *rand.Rand, first, end int64) []uint32 {
	return func(rng *rand.Rand, next, end int64) (colors []uint32) {
		for ; next < end; next += 1 + rng.Int64N(gap) {
			for stop := min(next+1+rng.Int64N(run), end); next < stop; next++ {
				colors = append(colors, uint32(next))
			}
		}
		return colors
	}
}

// longShapes lead to bitmaps, runs, sparse bitmaps, and lists of one chunk and of many.
var longShapes = []func(rng *rand.Rand, first, end int64) []uint32{inRuns(2, 2), inRuns(300, 300), inRuns(1, 14), inRuns(1, 100), inRuns(1, 3000)}

func mixedList(rng *rand.Rand, first, end int64) (colors []uint32) {
	for first < end {
		stop := min(first+1+rng.Int64N(1<<(14+rng.IntN(4))), end)
		if shape := rng.IntN(len(longShapes) + 1); shape < len(longShapes) {
			colors = append(colors, longShapes[shape](rng, first, stop)...)
		}
		first = stop
	}
	return colors
}

func listIn(data []byte) List {
	d := wire.NewDecoder(data)
	return Next(&d)
}

func bitmapOf(colors []uint32) *Bitmap {
	var u Union
	var b Bitmap
	u.Short.Add(colors)
	u.Write(&b, Everything)
	return &b
}

func TestTheExampleOfALongList(t *testing.T) {
	long := new(Encoder).startLong()
	long.addColors([]uint32{7})
	run := roaring.New()
	run.AddRange(65536, 65936)
	long.addColors(run.ToArray())
	want := "02 00 00 00 04 00 80 00 00 1f 00 1c 01 01 41 01 04 01 01"
	if got := fmt.Sprintf("% x", listIn(long.finish(nil)).body); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// addSelected adds only the pieces that a search would read, and returns their number.
func addSelected(u *Union, list List, scope Scope) int {
	table, pieces, _ := list.tableAndPieces()
	var read []byte
	selected := table.Select(nil, scope, func(offset, size int64) { read = append(read, pieces[offset:][:size]...) })
	u.AddPieces(selected, read)
	return selected.Len()
}

func TestLongListsInAnyScopeEqualBruteForce(t *testing.T) {
	var encoder Encoder
	var u Union
	var got Bitmap
	kinds := map[int]bool{}
	for seed := range uint64(80) {
		rng := rand.New(rand.NewPCG(seed, 0))
		limit := []int64{70_001, 5 << 16, 1 << 22, 1 << 32}[seed%4]
		first := max(limit-400_000, 0)
		scope := Scope{FirstChunk: int(first>>chunkBits) + rng.IntN(2), EndChunk: Chunks - rng.IntN(2)}
		inScope := roaring.New()
		inScope.AddRange(uint64(max(first, int64(scope.FirstChunk)<<chunkBits)), uint64(min(limit, int64(scope.EndChunk)<<chunkBits)))
		if rng.IntN(3) > 0 {
			candidates := append([][]uint32{mixedList(rng, first, limit-1), inRuns(1, 200_000)(rng, first, limit-1)}[rng.IntN(2)], uint32(limit-1))
			scope.Candidates = bitmapOf(candidates)
			inScope.And(roaring.BitmapOf(candidates...))
		}
		all := roaring.New()
		u.Expect(limit, 0)
		for range 1 + rng.IntN(3) {
			colors := append(mixedList(rng, first, limit-1), uint32(limit-1))
			all.AddMany(colors)
			data := encoder.Append(nil, colors)
			list := listIn(data)
			expectSoundList(t, data, colors, limit)
			table, _, _ := list.tableAndPieces()
			for ; list.codec() == codecLong && len(table) > 0; table = table.rest() {
				kinds[table.first().kind] = true
			}
			switch way := rng.IntN(4); {
			case way == 0:
				u.AddBitmap(bitmapOf(colors))
			case way == 1 || list.codec() != codecLong:
				u.AddList(list)
			case uint64(addSelected(&u, list, scope)) > inScope.GetCardinality():
				t.Fatalf("seed %d: more pieces than candidates", seed)
			}
		}
		want, write := roaring.And(inScope, all), u.Write
		if scope.Candidates != nil && rng.IntN(2) == 0 {
			want, write = roaring.AndNot(inScope, all), u.WriteOthers
		}
		if !write(&got, scope) {
			t.Fatalf("seed %d: a sound list was refused", seed)
		}
		expectBitmap(t, rng, &got, want)
	}
	if len(kinds) != 4 {
		t.Errorf("kinds used: %v", kinds)
	}
}

// expectSoundList checks a list's sizes, and that it decodes to a set that encodes alike.
func expectSoundList(t *testing.T, data []byte, colors []uint32, limit int64) {
	t.Helper()
	var set Set
	set.Expect(limit, 0)
	if !set.AddList(listIn(data)) || set.Count() != len(colors) || !bytes.Equal(new(Encoder).AppendSet(nil, &set), data) {
		t.Fatalf("a list of %d colors does not come back", len(colors))
	}
	if !slices.Equal(set.AppendLargest(nil, 1), colors[len(colors)-1:]) || int64(len(data)) > MaxBytes(int64(len(colors))) {
		t.Fatalf("%d colors take %d bytes, or have another largest", len(colors), len(data))
	}
	d := wire.NewDecoder(data)
	if size, isLong := TableSize(&d); isLong && int64(d.Offset()+size) > HeadSize(int64(len(data)), limit) {
		t.Fatalf("a list of %d bytes has a table of %d", len(data), size)
	}
}

func expectBitmap(t *testing.T, rng *rand.Rand, got *Bitmap, want *roaring.Bitmap) {
	t.Helper()
	colors := want.ToArray()
	if err := got.Roaring().Validate(); err != nil || !got.Roaring().Equals(want) || got.Count() != int64(len(colors)) {
		t.Fatalf("got %d colors, want %d (%v)", got.Count(), len(colors), err)
	}
	largest := got.AppendLargest(nil, 5000)
	slices.Reverse(largest)
	if !slices.Equal(slices.Collect(got.All), colors) || !slices.Equal(largest, colors[max(len(colors)-5000, 0):]) {
		t.Fatal("the colors are listed wrongly")
	}
	for range min(len(colors), 100) {
		if near := colors[rng.IntN(len(colors))] + rng.Uint32N(3); got.Contains(near) != want.Contains(near) {
			t.Fatalf("wrong about %d", near)
		}
	}
}

// expectDecodersToAgree takes any bytes. A union checks less than a set does, but must not fail on more.
func expectDecodersToAgree(t *testing.T, data []byte, limit int64) (sound bool) {
	list := listIn(data)
	var sparse, dense Set
	var u Union
	var united Bitmap
	sparse.keepSorted(uint64(limit))
	dense.Expect(limit, limit)
	u.Expect(limit, 0)
	sound = sparse.AddList(list)
	written := u.AddList(list) && u.Write(&united, Everything)
	if sound != dense.AddList(list) {
		t.Fatal("only one of the sparse and the dense set takes the list")
	}
	agree := written && slices.Equal(sparse.Sorted(), dense.Sorted()) && slices.Equal(sparse.Sorted(), slices.Collect(united.All))
	if sound && !agree {
		t.Fatalf("the decoders disagree: %d, %d and %d colors, written is %t", sparse.Count(), dense.Count(), united.Count(), written)
	}
	return sound
}

func TestDamagedLongListsAreRefusedOrDecodeAlike(t *testing.T) {
	const limit = 200_001
	refused := 0
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		sound := new(Encoder).Append(nil, mixedList(rng, 0, limit))
		for range 40 {
			data := slices.Clip(bytes.Clone(sound))
			data[rng.IntN(min(len(data), 8<<rng.IntN(12)))] ^= 1 << rng.IntN(8)
			if !expectDecodersToAgree(t, data, limit) {
				refused++
			}
		}
	}
	if refused == 0 {
		t.Error("nothing was refused")
	}
}

func TestALongListWithAColorAtTheLimitIsRefused(t *testing.T) {
	for i, shape := range longShapes[:4] {
		colors := shape(rand.New(rand.NewPCG(1, 1)), 0, 1_000_100)
		if expectDecodersToAgree(t, new(Encoder).Append(nil, colors), int64(colors[len(colors)-1])) {
			t.Errorf("shape %d passed", i)
		}
	}
}
