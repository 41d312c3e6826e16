package search_test

import (
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/colored/covers"
	"github.com/tinct/tinct/internal/colored/keyedtest"
	"github.com/tinct/tinct/internal/colored/search"
	"github.com/tinct/tinct/internal/colorlist"
	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

// Brute force makes much garbage, on which the collector's default pace would spend a fifth of the time.
func TestMain(m *testing.M) {
	debug.SetGCPercent(400)
	m.Run()
}

// corpus is an open dictionary, with each word's colors for brute force.
type corpus struct {
	*covers.Dictionary
	r     *pager.Reader
	words []string
	lists map[string]*roaring.Bitmap
}

func newCorpus(t *testing.T, keyed keyedtest.Lists, limit int64, blockSize int, resident int64) *corpus {
	file := pagertest.Build(t, blockSize, resident, func(w *pager.Writer) error {
		writer := covers.NewWriter(w, "covers", limit, 1<<24)
		writer.MergeFirstLetters()
		return keyed.Feed(t.Context(), writer)
	})
	c := &corpus{r: pagertest.Reader(t, file), lists: map[string]*roaring.Bitmap{}}
	var err error
	c.Dictionary, err = covers.Open(file, c.r, "covers", limit)
	keyedtest.Must(t, err)
	c.r.Counts = pager.Counts{}
	for _, k := range keyed {
		c.words = append(c.words, string(k.Key))
		c.lists[string(k.Key)] = roaring.BitmapOf(k.Colors...)
	}
	return c
}

// A drawer gives one color of a word that has a stretch of its own.
type drawer func(rng *rand.Rand, own int64) int64

var shapes = []struct {
	name  string
	limit int64
	draw  drawer
}{
	{"dense", 300_000, func(rng *rand.Rand, _ int64) int64 { return rng.Int64N(300_000) }},
	{"sparse", 1 << 32, drawSparse},
	{"clustered", 1 << 23, func(rng *rand.Rand, own int64) int64 { return (own+rng.Int64N(8))%64<<17 + rng.Int64N(1<<rng.IntN(17)) }},
	{"at chunk edges", 1 << 32, func(rng *rand.Rand, _ int64) int64 {
		return 1<<32 - 1 - (rng.Int64N(400)<<16+rng.Int64N(256)-128+400<<16)%(400<<16)
	}},
}

// drawSparse leaves one or two colors to a chunk. They lie in four stretches, from the first chunk to the
// last, since a search takes time for every chunk that has a color.
func drawSparse(rng *rand.Rand, _ int64) int64 {
	const stretch = 5000
	place := rng.Int64N(4)*(100_002-stretch)/3 + rng.Int64N(stretch)
	return 1<<32 - 1 - place*42_949
}

func randomLists(rng *rand.Rand, draw drawer) map[string][]uint32 {
	lists := map[string][]uint32{}
	for i := range 300 {
		var word []byte
		for range 1 + rng.IntN(4) {
			word = append(word, "abcd"[rng.IntN(4)])
		}
		count := 1 + rng.IntN(1<<rng.IntN(10))
		if i%10 == 0 {
			count = 5000 + rng.IntN(40_000)
		}
		own := rng.Int64N(64)
		for range count {
			lists[string(word)] = append(lists[string(word)], uint32(draw(rng, own)))
		}
	}
	return lists
}

// expression draws a query with its answer.
func (c *corpus) expression(rng *rand.Rand, depth int) (string, *roaring.Bitmap) {
	if depth == 0 {
		return c.term(rng)
	}
	text, colors := c.expression(rng, rng.IntN(depth))
	operator := []string{"AND", "OR", "NOT"}[rng.IntN(3)]
	combine := map[string]func(a, b *roaring.Bitmap) *roaring.Bitmap{"AND": roaring.And, "OR": roaring.Or, "NOT": roaring.AndNot}[operator]
	for _, below := range []int{depth - 1, 0}[:1+rng.IntN(2)] {
		nextText, next := c.expression(rng, below)
		text += " " + operator + " " + nextText
		colors = combine(colors, next)
	}
	return "(" + text + ")", colors
}

func (c *corpus) term(rng *rand.Rand) (string, *roaring.Bitmap) {
	word := c.words[rng.IntN(len(c.words))]
	switch rng.IntN(8) {
	case 0:
		return word + "x", roaring.New()
	case 1, 2, 3:
		return word, c.lists[word]
	}
	prefix := word[:1+rng.IntN(len(word))]
	if c.lists[prefix+"*"] == nil {
		all := roaring.New()
		for _, other := range c.words {
			if strings.HasPrefix(other, prefix) {
				all.Or(c.lists[other])
			}
		}
		c.lists[prefix+"*"] = all
	}
	return prefix + "*", c.lists[prefix+"*"]
}

// expectAll returns what the search read, and its bound.
func (c *corpus) expectAll(t *testing.T, terms search.Terms, text string, want *roaring.Bitmap) (pager.Counts, int64) {
	t.Helper()
	var q boolean.Query
	var got colorlist.Bitmap
	keyedtest.Must(t, q.Parse(text))
	bound, err := search.All(c.r, terms, &q, &got)
	if err != nil || !got.Roaring().Equals(want) {
		t.Fatalf("%.200s gave %d colors, want %d: %v", text, got.Count(), want.GetCardinality(), err)
	}
	counts := c.r.Counts
	keyedtest.WithinBound(t, text, c.r, bound)
	return counts, bound
}

func (c *corpus) expectLargest(t *testing.T, text string, k int, all *roaring.Bitmap) pager.Counts {
	t.Helper()
	var q boolean.Query
	keyedtest.Must(t, q.Parse(text))
	got, bound, err := search.Largest(c.r, c.NewTerms(), &q, k)
	var want []uint32
	for colors := all.ReverseIterator(); colors.HasNext() && len(want) < k; {
		want = append(want, colors.Next())
	}
	if err != nil || !slices.Equal(got, want) {
		t.Fatalf("the top %d of %s are wrong: %v", k, text, err)
	}
	counts := c.r.Counts
	keyedtest.WithinBound(t, text, c.r, bound)
	return counts
}

func TestEveryPlanEqualsBruteForce(t *testing.T) {
	for i, shape := range shapes {
		t.Run(shape.name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(uint64(i), 0))
			lists := keyedtest.Of(randomLists(rng, shape.draw))
			entered := 0
			for blockSize, resident := range map[int]int64{512: 0, 1024: 1 << 20, 4096: 1 << 20} {
				rng := rand.New(rand.NewPCG(uint64(i), uint64(blockSize)))
				c := newCorpus(t, lists, shape.limit, blockSize, resident)
				c.r.Trace = func(_, _ int64, _ *pager.Section, purpose string) { entered += strings.Count(purpose, "candidates") }
				for n := range 49 {
					text, want := c.expression(rng, n%7)
					c.expectAll(t, c.NewTerms(), text, want)
					c.expectLargest(t, text, rng.IntN(1<<rng.IntN(17)), want)
					if n%5 == 0 {
						c.expectAll(t, search.WholeTerms(c.Match), text, want)
					}
				}
			}
			if entered == 0 {
				t.Error("no list was entered")
			}
		})
	}
}

// manyDocuments has words of each density among as many colors as the Linux source has lines, and rare
// words whose colors lie far apart.
func manyDocuments(t *testing.T) *corpus {
	const limit = 27_300_000
	rng := rand.New(rand.NewPCG(1, 1))
	lists := map[string][]uint32{}
	for word, gap := range map[string]int{"dense": 12, "some": 100, "several": 200, "few": 6000} {
		for color := 0; color < limit; color += 1 + rng.IntN(gap) {
			lists[word] = append(lists[word], uint32(color))
		}
	}
	for _, r := range rareCounts {
		for range r {
			lists[fmt.Sprint("rare", r)] = append(lists[fmt.Sprint("rare", r)], rng.Uint32N(limit))
		}
	}
	return newCorpus(t, keyedtest.Of(lists), limit, 4096, 1<<20)
}

var rareCounts = []int{1, 2, 3, 5, 10, 30, 100}

func TestManyDocuments(t *testing.T) {
	c := manyDocuments(t)
	t.Run("a word of r colors and any word read at most 2r + 6 blocks", func(t *testing.T) {
		for _, r := range rareCounts {
			rare := fmt.Sprint("rare", r)
			for _, word := range c.words {
				both, without := roaring.And(c.lists[rare], c.lists[word]), roaring.AndNot(c.lists[rare], c.lists[word])
				for text, want := range map[string]*roaring.Bitmap{word + " " + rare: both, rare + " NOT " + word: without} {
					if counts, bound := c.expectAll(t, c.NewTerms(), text, want); bound > int64(2*r+6) || counts.Rounds > 2 {
						t.Errorf("%s took %+v, with a bound of %d", text, counts, bound)
					}
				}
			}
		}
	})
	t.Run("small terms are read in one round", func(t *testing.T) {
		want := roaring.Or(roaring.And(c.lists["rare100"], c.lists["few"]), c.lists["rare1"])
		if counts, _ := c.expectAll(t, c.NewTerms(), "rare100 few OR rare1", want); counts.Rounds != 1 {
			t.Errorf("it took %+v", counts)
		}
	})
	t.Run("the top 10 of many read at most 30 blocks", func(t *testing.T) {
		some := roaring.Or(c.lists["some"], c.lists["several"])
		for text, want := range map[string]*roaring.Bitmap{
			"dense": c.lists["dense"], "dense several s*": roaring.And(c.lists["dense"], c.lists["several"]), "some OR several": some,
		} {
			if counts := c.expectLargest(t, text, 10, want); counts.Blocks > 30 {
				t.Errorf("%s took %+v", text, counts)
			}
		}
	})
	t.Run("terms that do not fit the first round are read in their turn", func(t *testing.T) {
		text := "rare1" + strings.Repeat(" OR (dense NOT some)", 4) + " OR dens* OR den* OR few"
		c.expectAll(t, c.NewTerms(), text, roaring.FastOr(c.lists["rare1"], c.lists["dense"], c.lists["few"]))
	})
}
