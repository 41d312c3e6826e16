package collection

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/s3"
	"github.com/tinct/tinct/internal/s3test"
)

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// model is what a collection should hold: the keys or the points under each label.
type model struct {
	keys   map[uint64][]string
	points map[uint64][]engine.Point
}

func (m model) clone() model { return model{maps.Clone(m.keys), maps.Clone(m.points)} }

// world is a collection beside its model. A label is a number, or stands for the name that spells it.
type world struct {
	*testing.T
	rng    *rand.Rand
	schema Schema
	place  place
	c      *Collection
	model  model
	colors map[uint64]uint32 // as they were last seen, of labels that have not been deleted since
}

var kinds = map[string]Schema{
	"text":          {Kind: Text, Structure: engine.BuildOptions{Range: true, Top: 4, BlockSize: 512}},
	"numbered text": {Kind: Text, Numbered: true},
	"named pairs":   {Kind: Pairs, Structure: engine.BuildOptions{Range: true, Top: 4, BlockSize: 512}},
	"paper's pairs": {Kind: Pairs, Numbered: true, Structure: engine.BuildOptions{PaperLayout: true}},
	"integer keys":  {Kind: Pairs, Numbered: true, Structure: engine.BuildOptions{IntKeys: true, Range: true, Top: 4, BlockSize: 512}},
	"points":        {Kind: Points, Structure: engine.BuildOptions{BlockSize: 512}},
	"points, above": {Kind: Points, Structure: engine.BuildOptions{Above: true}},
}

// place is where a collection is kept.
type place struct {
	create func(Schema, Options) (*Collection, error)
	open   func(Options) (*Collection, error)
	rounds int
}

func inFolder(t *testing.T) place {
	path := t.TempDir()
	return place{
		create: func(schema Schema, options Options) (*Collection, error) {
			return Create(t.Context(), path, schema, options)
		},
		open:   func(options Options) (*Collection, error) { return Open(t.Context(), path, options) },
		rounds: 32,
	}
}

// onS3 has listings of two keys a page.
func onS3(t *testing.T) place {
	server := s3test.Start(t)
	server.PageSize = 2
	in := storeOn(t, server, s3.Options{})
	return place{
		create: func(schema Schema, options Options) (*Collection, error) {
			return CreateIn(t.Context(), in, schema, options)
		},
		open:   func(options Options) (*Collection, error) { return OpenIn(t.Context(), in, options) },
		rounds: 16,
	}
}

func TestRunsOfChangesEqualTheModel(t *testing.T) {
	for name, schema := range kinds {
		for where, newPlace := range map[string]func(*testing.T) place{"in a folder": inFolder, "on S3": onS3} {
			t.Run(name+" "+where, func(t *testing.T) {
				t.Parallel()
				w := &world{T: t, rng: rand.New(rand.NewPCG(uint64(len(where)), uint64(len(name)))), schema: schema, place: newPlace(t)}
				w.model = model{map[uint64][]string{}, map[uint64][]engine.Point{}}
				w.colors = map[uint64]uint32{}
				w.run()
			})
		}
	}
}

func (w *world) run() {
	options := Options{Memory: 1 << 20, Read: engine.Options{Buffered: true}}
	var err error
	w.c, err = w.place.create(w.schema, options)
	noError(w.T, err)
	defer func() { noError(w.T, w.c.Close()) }()
	old, oldModel := w.snapshot(), w.model
	for round := range w.place.rounds {
		w.transact()
		switch w.rng.IntN(12) {
		case 0:
			noError(w.T, w.c.Compact(w.Context()))
		case 1:
			noError(w.T, w.c.Wait(w.Context()))
		case 2:
			noError(w.T, w.c.Close())
			w.c, err = w.place.open(options)
			noError(w.T, err)
		}
		s := w.snapshot()
		w.compare(s, w.model)
		w.checkColorsStay(s)
		if round%8 == 7 {
			noError(w.T, s.Verify(w.Context()))
			w.compare(old, oldModel)
			old, s = s, old
			oldModel = w.model
		}
		noError(w.T, s.Close())
	}
	noError(w.T, old.Close())
}

func (w *world) snapshot() *Snapshot {
	s, err := w.c.Snapshot()
	noError(w.T, err)
	return s
}

func (w *world) named() bool { return !w.schema.Numbered && w.schema.Kind != Points }

func (w *world) word() string {
	word := make([]byte, 1+w.rng.IntN(3))
	for i := range word {
		word[i] = byte('a' + w.rng.IntN(4))
	}
	return string(word)
}

func (w *world) key() string {
	if w.schema.Structure.IntKeys {
		return string(engine.IntKey(w.rng.Int64N(300) - 100))
	}
	return w.word()
}

// label makes some numbers common, and puts others at the edges of chunks and of 32 bits.
func (w *world) label() uint64 {
	return []uint64{0, 0, 65_400, math.MaxUint32 - 2999}[w.rng.IntN(4)] + w.rng.Uint64N(1+w.rng.Uint64N(3000))
}

// transact makes some changes, of which the largest runs take several steps, and now and then rolls them back.
func (w *world) transact() {
	tx, next := w.c.Begin(w.Context()), w.model.clone()
	count := []int{0, 1, 1, 3, 10, 10, 60, 60, 300, 2500}[w.rng.IntN(10)]
	for range count {
		if label := w.label(); w.rng.IntN(5) == 0 {
			w.delete(tx, next, label)
		} else {
			w.add(tx, next, label)
		}
	}
	if w.rng.IntN(8) == 0 {
		tx.Rollback()
		return
	}
	receipt, err := tx.Commit(nil)
	noError(w.T, err)
	for _, name := range receipt.MissingNames {
		label, _ := strconv.ParseUint(name, 10, 64)
		receipt.MissingColors = append(receipt.MissingColors, uint32(label))
	}
	for _, label := range receipt.MissingColors {
		if _, was := w.model.keys[uint64(label)]; was {
			w.Fatalf("%d was there, and is reported as missing", label)
		}
	}
	w.model = next
}

func (w *world) delete(tx *Tx, m model, label uint64) {
	delete(m.keys, label)
	delete(m.points, label)
	if w.named() {
		noError(w.T, tx.DeleteName(fmt.Sprint(label)))
	} else {
		noError(w.T, tx.Delete(label))
	}
}

func (w *world) add(tx *Tx, m model, label uint64) {
	switch w.schema.Kind {
	case Points:
		point := engine.Point{X: w.rng.Int64N(200) - 100, Y: w.rng.Int64N(200) - 100, ID: label}
		m.points[label] = append(slices.Clip(m.points[label]), point)
		noError(w.T, tx.AddPoint(point))
	case Pairs:
		key := w.key()
		m.keys[label] = append(slices.Clip(m.keys[label]), key)
		if w.named() {
			noError(w.T, tx.AddNamedPair([]byte(key), fmt.Append(nil, label)))
		} else {
			noError(w.T, tx.AddPair([]byte(key), uint32(label)))
		}
	case Text:
		words := []string{w.word(), w.word(), w.word()}[:w.rng.IntN(4)]
		m.keys[label] = words
		text := strings.NewReader(strings.Join(words, " "))
		if w.named() {
			noError(w.T, tx.AddStamped(fmt.Sprint(label), text, label%3))
		} else {
			noError(w.T, tx.AddNumberedText(uint32(label), text))
		}
	}
}

// colorsOf gives the color of each label, from the snapshot's names.
func (w *world) colorsOf(s *Snapshot, m model) map[uint64]uint32 {
	colors := map[uint64]uint32{}
	if !w.named() {
		for label := range m.keys {
			colors[label] = uint32(label)
		}
		return colors
	}
	live := s.version.view.Colors().ToArray()
	w.rng.Shuffle(len(live), func(i, j int) { live[i], live[j] = live[j], live[i] })
	names := s.Names(w.Context(), func(yield func(uint32) bool) {
		for i := 0; i < len(live) && yield(uint32(live[i])); i++ {
		}
	})
	for name := range names.All() {
		label, err := strconv.ParseUint(string(name.Text), 10, 64)
		noError(w.T, err)
		colors[label] = name.Color
	}
	noError(w.T, names.Err())
	if len(live) != len(m.keys) || !slices.Equal(slices.Sorted(maps.Keys(colors)), slices.Sorted(maps.Keys(m.keys))) {
		w.Fatalf("there are %d colors with %d names, want %d", len(live), len(colors), len(m.keys))
	}
	return colors
}

func (w *world) checkColorsStay(s *Snapshot) {
	now := w.colorsOf(s, w.model)
	for label, color := range now {
		if before, was := w.colors[label]; was && before != color {
			w.Fatalf("the color of %d went from %d to %d", label, before, color)
		}
	}
	w.colors = now
	if w.schema.Kind != Text || !w.named() {
		return
	}
	count := 0
	noError(w.T, s.Stamps(w.Context(), func(name []byte, stamp uint64) bool {
		if label, _ := strconv.ParseUint(string(name), 10, 64); stamp != label%3 {
			w.Errorf("%s has the stamp %d", name, stamp)
		}
		count++
		return true
	}))
	if count != len(now) {
		w.Fatalf("%d stamps for %d names", count, len(now))
	}
}

func (w *world) checkBound(what string, stats engine.Stats, err error) {
	w.Helper()
	noError(w.T, err)
	if stats.Blocks > stats.BoundBlocks {
		w.Fatalf("%s read %d blocks, and its bound is %d", what, stats.Blocks, stats.BoundBlocks)
	}
}

func (w *world) compare(s *Snapshot, m model) {
	if w.schema.Kind == Points {
		w.comparePoints(s, m)
		return
	}
	colors := w.colorsOf(s, m)
	if got := s.Info().Colors; got != int64(len(m.keys)) {
		w.Fatalf("Info has %d colors, want %d", got, len(m.keys))
	}
	ask := func(what string, q engine.Query, matches func(keys []string) bool) {
		want := roaring.New()
		for label, keys := range m.keys {
			if matches(keys) {
				want.Add(colors[label])
			}
		}
		w.compareAnswer(s, what, q, want)
	}
	starts := func(keys []string, prefix string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return strings.HasPrefix(key, prefix) })
	}
	a, b, c := w.key(), w.key(), w.key()
	ask("the key "+a, engine.LookupQuery([]byte(a)), func(keys []string) bool { return slices.Contains(keys, a) })
	ask("the prefix "+b, engine.PrefixQuery([]byte(b[:len(b)-1])), func(keys []string) bool { return starts(keys, b[:len(b)-1]) })
	if s.Info().Range {
		low, high := min(a, b), max(a, b)
		ask("a range", engine.RangeQuery([]byte(low), []byte(high)), func(keys []string) bool {
			return slices.ContainsFunc(keys, func(key string) bool { return low <= key && key <= high })
		})
	}
	if !w.schema.Structure.IntKeys {
		search := fmt.Sprintf("%s* %s* NOT %s", a[:1], b, c)
		ask(search, engine.SearchQuery(search), func(keys []string) bool { return starts(keys, a[:1]) && starts(keys, b) && !slices.Contains(keys, c) })
	}
	w.compareKeys(s, m, c[:len(c)-1])
}

func (w *world) compareAnswer(s *Snapshot, what string, q engine.Query, want *roaring.Bitmap) {
	var got engine.ColorSet
	stats, err := s.Fill(w.Context(), q, &got)
	w.checkBound(what, stats, err)
	count, _, err := s.Count(w.Context(), q)
	noError(w.T, err)
	batch, _, err := s.Batch(w.Context(), []engine.Query{q, q})
	noError(w.T, err)
	if !got.Bitmap().Equals(want) || !batch[1].Equals(want) || count != int64(want.GetCardinality()) {
		w.Fatalf("%q gave %d colors and a count of %d, want %d", what, got.Count(), count, want.GetCardinality())
	}
	falling := slices.Collect(roaring.Backward(want))
	for _, k := range []int{0, 1, 4, 9} {
		top, stats, err := s.TopOf(w.Context(), q, k)
		w.checkBound("the top of "+what, stats, err)
		if want := falling[:min(k, len(falling))]; !slices.Equal(top, want) {
			w.Fatalf("the top %d of %q are %v, want %v", k, what, top, want)
		}
	}
}

func (w *world) compareKeys(s *Snapshot, m model, prefix string) {
	var got, want []string
	for _, keys := range m.keys {
		want = append(want, keys...)
	}
	want = slices.DeleteFunc(want, func(key string) bool { return !strings.HasPrefix(key, prefix) })
	slices.Sort(want)
	want = slices.Compact(want)
	keys := s.Keys(w.Context(), []byte(prefix))
	for key := range keys.All() {
		got = append(got, string(key))
	}
	completion, _, err := s.Complete(w.Context(), []byte(prefix))
	noError(w.T, cmp.Or(keys.Err(), err))
	if !slices.Equal(got, want) || completion.EndRank-completion.FirstRank != int64(len(want)) {
		w.Fatalf("the keys of %q are %q and %+v, want %q", prefix, got, completion, want)
	}
}

func (w *world) comparePoints(s *Snapshot, m model) {
	order := func(a, b engine.Point) int {
		return cmp.Or(cmp.Compare(a.ID, b.ID), cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
	}
	for range 4 {
		x1, y := w.rng.Int64N(220)-120, w.rng.Int64N(220)-110
		x2 := x1 + w.rng.Int64N(1+w.rng.Int64N(200))
		want := slices.DeleteFunc(slices.Concat(slices.Collect(maps.Values(m.points))...), func(p engine.Point) bool {
			return p.X < x1 || p.X > x2 || p.Y != y && (p.Y > y) != w.schema.Structure.Above
		})
		slices.SortFunc(want, order)
		scan := s.Points(w.Context(), x1, x2, y)
		got := slices.SortedFunc(scan.All(), order)
		w.checkBound("points", scan.Stats(), scan.Err())
		if !slices.Equal(got, want) {
			w.Fatalf("[%d, %d] and %d gave %d points, want %d", x1, x2, y, len(got), len(want))
		}
		for range scan.All() {
			break // which must stop every segment
		}
		noError(w.T, scan.Err())
	}
}
