package engine_test

import (
	"context"
	"fmt"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/engine"
)

func ExampleIndex_Prefix() {
	ix, done := openText(engine.BuildOptions{}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	documents, stats, err := ix.Prefix(ctx, []byte("ap"))
	check(err)
	fmt.Println(documents, "in", stats.Blocks, "block")
	// Output: {0,1,2} in 1 block
}

func ExampleIndex_Search() {
	ix, done := openText(engine.BuildOptions{}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	for _, query := range []string{"red ap*", "apricot OR grape", "ap* NOT green"} {
		documents, _, err := ix.Search(ctx, query)
		check(err)
		fmt.Println(query, documents)
	}
	// Output:
	// red ap* {0}
	// apricot OR grape {2,3}
	// ap* NOT green {0,2}
}

// The last word is a prefix until a space ends it.
func ExampleIndex_SearchTyped() {
	ix, done := openText(engine.BuildOptions{}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	for _, typed := range []string{"r", "red", "Red (gr", "red gr "} {
		documents, _, err := ix.SearchTyped(ctx, typed)
		check(err)
		fmt.Printf("%q %v\n", typed, documents)
	}
	// Output:
	// "r" {0,2,3}
	// "red" {0,3}
	// "Red (gr" {3}
	// "red gr " {}
}

func ExampleIndex_Complete() {
	ix, done := openText(engine.BuildOptions{}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	completion, _, err := ix.Complete(ctx, []byte("a"))
	check(err)
	fmt.Printf("%d words start with %s:\n", completion.EndRank-completion.FirstRank, completion.CommonPrefix)
	words := ix.Keys(ctx, []byte("a"))
	for word := range words.All() {
		fmt.Printf("%s\n", word)
	}
	check(words.Err())
	// Output:
	// 2 words start with ap:
	// apple
	// apricot
}

func ExampleIndex_Range() {
	ix, done := openText(engine.BuildOptions{Range: true}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	documents, _, err := ix.Range(ctx, []byte("apricot"), []byte("grape"))
	check(err)
	fmt.Println(documents)
	// Output: {2,3}
}

// Documents are numbered as they are added, so the largest colors are the newest.
func ExampleIndex_TopOf() {
	ix, done := openText(engine.BuildOptions{}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	newest, _, err := ix.TopOf(ctx, engine.SearchQuery("apple OR grape"), 2)
	check(err)
	fmt.Println(newest)
	// Output: [3 1]
}

func ExampleIndex_Count() {
	ix, done := openText(engine.BuildOptions{}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	count, _, err := ix.Count(ctx, engine.PrefixQuery([]byte("gr")))
	check(err)
	fmt.Println(count)
	// Output: 2
}

// One set serves every keystroke.
func ExampleIndex_Fill() {
	ix, done := openText(engine.BuildOptions{}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	var documents engine.ColorSet
	for _, typed := range []string{"a", "ap", "apr"} {
		_, err := ix.Fill(ctx, engine.TypedQuery(typed), &documents)
		check(err)
		fmt.Println(typed, documents.Count(), documents.Contains(0))
	}
	// Output:
	// a 3 true
	// ap 3 true
	// apr 1 false
}

func ExampleIndex_Names() {
	ix, done := openText(engine.BuildOptions{}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	documents, _, err := ix.Lookup(ctx, []byte("red"))
	check(err)
	names := ix.Names(ctx, roaring.Values(documents))
	for name := range names.All() {
		fmt.Printf("%d %s\n", name.Color, name.Text)
	}
	check(names.Err())
	// Output:
	// 0 red apple
	// 3 red grape
}

func ExampleIndex_Batch() {
	ix, done := openText(engine.BuildOptions{}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	answers, stats, err := ix.Batch(ctx, []engine.Query{
		engine.PrefixQuery([]byte("gr")),
		engine.LookupQuery([]byte("apple")),
		engine.SearchQuery("red NOT apple"),
	})
	check(err)
	fmt.Println(answers, "in", stats.Rounds, "round")
	// Output: [{1,3} {0,1} {3}] in 1 round
}

func ExampleIndex_Relax() {
	var fruit engine.Taxonomy
	check(fruit.Add("apricot", "stone fruit"))
	check(fruit.Add("plum", "stone fruit"))
	check(fruit.Add("stone fruit", "fruit"))
	check(fruit.Add("apple", "fruit"))
	ix, done := openText(engine.BuildOptions{Taxonomy: &fruit}, "red apple", "ripe apricot", "plum jam")
	defer done()

	found, _, err := ix.Relax(context.Background(), "apricot", 2)
	check(err)
	fmt.Println(found.Node, found.Colors)
	// Output: stone fruit {1,2}
}

func ExampleWithTrace() {
	ix, done := openText(engine.BuildOptions{}, "red apple", "green apple", "ripe apricot", "red grape")
	defer done()
	ctx := context.Background()

	traced := engine.WithTrace(ctx, func(read engine.BlockRead) {
		fmt.Println("round", read.Round, "read a block of", read.Section)
	})
	_, _, err := ix.Prefix(traced, []byte("ap"))
	check(err)
	// Output: round 1 read a block of covers
}
