package engine

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/RoaringBitmap/roaring/v2"
)

// kindsSinceVersion2 have what version 1 could not store.
func kindsSinceVersion2() map[string]releasedKind {
	start := time.Date(1969, 12, 31, 23, 0, 0, 0, time.UTC)
	octal := func(i int) []byte { return fmt.Appendf(nil, "%04o", i) }
	integer := func(i int) []byte { return IntKey(int64(i)*1000 - 70_000) }
	float := func(i int) []byte { return FloatKey(float64(i-100) / 8) }
	instant := func(i int) []byte { return TimeKey(start.Add(time.Duration(i*i) * time.Second)) }
	address := func(i int) []byte {
		if i%4 == 0 {
			return IPKey(netip.MustParseAddr(fmt.Sprintf("2001:db8::%x", i)))
		}
		return IPKey(netip.AddrFrom4([4]byte{10, 0, byte(i / 50), byte(i % 50)}))
	}
	var typedPoints []Point
	for i, p := range releasedPoints(600, 3) {
		typedPoints = append(typedPoints, Point{X: FloatCoord(float64(p.X) / 4), Y: p.Y * int64(time.Hour), ID: uint64(i / 2)})
	}
	return map[string]releasedKind{
		"words":          {writeReleasedWords, expectReleasedWords},
		"long-lists":     releasedLongLists(),
		"merged-lists":   releasedPairsKind(releasedLog(400, 16, octal), BuildOptions{Range: true, Top: 4}),
		"integer-covers": releasedPairsKind(releasedLog(200, 2, integer), BuildOptions{KeyType: TypeInt, Top: 4}),
		"integer-tops":   releasedPairsKind(releasedLog(400, 16, integer), BuildOptions{KeyType: TypeInt, Range: true, Top: 4}),
		"float-keys":     releasedPairsKind(releasedLog(200, 2, float), BuildOptions{KeyType: TypeFloat, Range: true}),
		"time-keys":      releasedPairsKind(releasedLog(200, 2, instant), BuildOptions{KeyType: TypeTime, Range: true}),
		"ip-keys":        releasedPairsKind(releasedLog(200, 2, address), BuildOptions{KeyType: TypeIP, Range: true}),
		"typed-points":   releasedPointsKind(typedPoints, BuildOptions{XType: TypeFloat, YType: TypeTime}),
	}
}

// releasedLog gives each key colors that keep coming back, and now and then one that never does. So
// the blocks of a recency list nearly die, and are merged.
func releasedLog(keys, colorsEach int, key func(i int) []byte) model {
	m := model{}
	for i := range keys {
		for j := range colorsEach {
			m.add(string(key(i)), uint32((i*colorsEach+j)*7919%499*37))
		}
		if i%10 == 0 {
			m.add(string(key(i)), uint32(20_000+i*31%400))
		}
	}
	return m
}

// releasedLongLists has each kind of piece.
func releasedLongLists() releasedKind {
	m := model{}
	for i := range uint32(70_000) {
		scrambled := i * i * 2654435761 >> 16
		if scrambled%2 == 0 {
			m.add("bitmap", i)
		}
		if scrambled%2 == 0 && i < 40_000 {
			m.add("sparse", i/64*512+i%64)
		}
		if i%2 == 0 {
			m.add("runs", i/40*130+i%40/2)
		}
		if i < 2500 {
			m.add("scattered", i*2654435761)
		}
		if i%9001 == 0 {
			m.add("rare", i)
		}
	}
	write := func(t *testing.T, path string) error { return m.write(t, path, BuildOptions{}) }
	return releasedKind{write, func(t *testing.T, ix *Index) {
		for key, colors := range m {
			expect(t, key, colors)(ix.Lookup(t.Context(), []byte(key)))
			expect(t, "rare "+key, roaring.And(m["rare"], colors))(ix.Search(t.Context(), "rare "+key))
			expectTop(t, ix, key, 5, colors)
		}
	}}
}

// releasedSpellings are words as a document has them, each with a query that finds it by the rules of version 2.
var releasedSpellings = [][2]string{
	{"Straße", "strasse"}, {"H₂O", "h2o"}, {"cœur", "coeur"}, {"зелёный", "зеленый"}, {"مَدْرَسَة", "مدرسه"},
	{"학교", "학ㄱ*"}, {"数据库", "据库"}, {"max_size", "MAX_S*"}, {"C++", "c++"},
}

const releasedWordDocuments = 90

// The scores fall as the documents come, so that the colors are numbered backwards.
func writeReleasedWords(t *testing.T, path string) error {
	options := BuildOptions{BlockSize: 512, Range: true, Top: 3, WordChars: "_+", Taxonomy: newTaxonomy("coeur", "organ")}
	b := must(NewTextBuilder(path, options))
	for number := range releasedWordDocuments {
		text := releasedSpellings[number%len(releasedSpellings)][0]
		check(b.AddScored(fmt.Sprint("doc", number), strings.NewReader(text), -float64(number)))
	}
	return b.Finish(t.Context())
}

func expectReleasedWords(t *testing.T, ix *Index) {
	if info := ix.Info(); info.WordRules != 2 || len(info.WordChars) != 2 {
		t.Errorf("the words have the rules %d and the characters %q", info.WordRules, info.WordChars)
	}
	having := map[string]*roaring.Bitmap{}
	for i, spelling := range releasedSpellings {
		query := spelling[1]
		having[query] = roaring.New()
		for number := i; number < releasedWordDocuments; number += len(releasedSpellings) {
			having[query].AddInt(releasedWordDocuments - 1 - number)
		}
		expect(t, query, having[query])(ix.Search(t.Context(), query))
	}
	expect(t, "parts of words", roaring.New())(ix.Search(t.Context(), "size OR c"))
	expect(t, "a range", roaring.Or(having["coeur"], having["h2o"]))(ix.Range(t.Context(), []byte("co"), []byte("i")))
	expectRelaxed(t, ix, "organ", 1, "organ", having["coeur"])
	expectTop(t, ix, "s", 3, having["strasse"])
	names := slices.Collect(ix.Names(t.Context(), slices.Values([]uint32{70})).All())
	if len(names) != 1 || string(names[0].Text) != "doc19" {
		t.Errorf("color 70 is %v", names)
	}
}
