package main

import (
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
)

var prefixQuery = query{
	name:       "prefix",
	parameters: []string{"PREFIX"},
	short:      "List the colors of all keys with a prefix",
	long: `List the distinct colors of all keys that begin with PREFIX. In an index of text
these are the documents with such a word, whatever its case and accents; keys of
pairs are compared byte for byte. Put -- before a prefix that begins with a dash.`,
	example: `  tinct prefix notes.tinct datab
  tinct prefix notes.tinct d --count --explain
  tinct prefix tags.tinct ga --top 10
  printf 'a\nab\nabc\n' | tinct prefix notes.tinct --batch - --json --limit 10`,
	findsColors: true,
	ask: func(ctx context.Context, r *queryRun, args []string) (*answer, error) {
		prefix := []byte(args[0])
		if isTyped(r.info.KeyType) && len(prefix) > 0 {
			return nil, noPrefixesError(r.info.KeyType)
		}
		found, err := r.askColors(ctx, engine.PrefixQuery(prefix))
		if err != nil {
			return nil, err
		}
		note := r.notes.ofPrefix(r.info, prefix)
		if strings.HasSuffix(args[0], "*") && (note != "" || found.count == 0) {
			note = joinNotes(note, "leave out the *, which only 'tinct search' needs")
		}
		found.addNote(note)
		return found, nil
	},
}

var searchQuery = query{
	name:       "search",
	parameters: []string{"QUERY"},
	short:      "List the documents that match words, prefixes, AND, OR and NOT",
	long: `List the documents that match QUERY. A term is a word, or a prefix followed by *.
Terms side by side must all match. NOT binds tighter than AND, and AND tighter
than OR; write them in capitals, and group with parentheses. There are no phrases.
Put the query in quotes, so that the shell leaves it alone.

With --typed, QUERY is what stands in a search box: it has no syntax, all its
words must match, and the last is a prefix unless a space follows it. Put --
before it, in case it begins with a dash.`,
	example: `  tinct search notes.tinct 'datab* index'
  tinct search notes.tinct '(disk OR ssd) AND read* NOT draft'
  tinct search notes.tinct 'static int s*' --top 10 --explain
  tinct search notes.tinct --batch queries.txt --count
  tinct search notes.tinct --typed -- '"new yo'`,
	findsColors: true,
	addFlags: func(cmd *cobra.Command, r *queryRun) {
		cmd.Flags().BoolVar(&r.typed, "typed", false, "take QUERY as it stands in a search box, without syntax")
	},
	ask: func(ctx context.Context, r *queryRun, args []string) (*answer, error) {
		if isTyped(r.info.KeyType) {
			return nil, noPrefixesError(r.info.KeyType)
		}
		if r.typed {
			return r.askColors(ctx, engine.TypedQuery(args[0]))
		}
		found, err := r.askColors(ctx, engine.SearchQuery(args[0]))
		if err != nil {
			return nil, err
		}
		note := r.notes.ofSearch(r.info, args[0])
		if found.count == 0 {
			note = joinNotes(note, operatorNote(args[0]))
		}
		found.addNote(note)
		return found, nil
	},
}

var relaxQuery = query{
	name:       "relax",
	parameters: []string{"TERM"},
	short:      "List the colors under a term of the taxonomy, or a broader one",
	long: `List the distinct colors of TERM and of every term below it in the taxonomy. With
--min N, climb to broader terms until there are N colors, or as many as can be,
and say on standard error where that was. The index needs --taxonomy.`,
	example: `  tinct relax shop.tinct fruit
  tinct relax shop.tinct kumquat --min 20`,
	findsColors: true,
	addFlags: func(cmd *cobra.Command, r *queryRun) {
		cmd.Flags().Var(&r.atLeast, "min", "climb the taxonomy until there are `N` colors")
	},
	ask: func(ctx context.Context, r *queryRun, args []string) (*answer, error) {
		relaxed, stats, err := r.index.Relax(ctx, args[0], int(r.atLeast))
		found, err := r.colorAnswer(relaxed.Colors, stats, err)
		if err != nil {
			return nil, err
		}
		found.members = append(appendJSONString([]byte(`"node":`), []byte(relaxed.Node)), ',')
		if r.atLeast > 0 {
			count := int64(relaxed.Colors.GetCardinality())
			found.remark = `stopped at "` + relaxed.Node + `" with ` + counted(count, "result")
			if count < int64(r.atLeast) {
				found.remark += "; no broader term has enough"
			}
		}
		return found, nil
	},
}

// askColors finds no more than is to be printed: the best few, their number, or all.
func (r *queryRun) askColors(ctx context.Context, q engine.Query) (*answer, error) {
	var colors engine.ColorSet
	switch {
	case r.top > 0:
		best, stats, err := r.index.TopOf(ctx, q, int(r.top))
		return r.listedAnswer(slices.Values(best), uint64(len(best)), stats), err
	case r.printer.countOnly:
		count, stats, err := r.index.Count(ctx, q)
		return r.listedAnswer(colors.All(), uint64(count), stats), err
	}
	stats, err := r.index.Fill(ctx, q, &colors)
	return r.listedAnswer(colors.All(), uint64(colors.Count()), stats), err
}

// colorAnswer takes what a query returned. It lists all the colors in rising
// order, or under --top the largest in falling order.
func (r *queryRun) colorAnswer(colors *roaring.Bitmap, stats engine.Stats, err error) (*answer, error) {
	switch {
	case err != nil:
		return nil, err
	case r.top > 0:
		return r.listedAnswer(roaring.Backward(colors), min(colors.GetCardinality(), uint64(r.top)), stats), nil
	}
	return r.listedAnswer(colors.Iterate, colors.GetCardinality(), stats), nil
}

// listedAnswer lists the first count colors, by name if they have names.
func (r *queryRun) listedAnswer(colors iter.Seq[uint32], count uint64, stats engine.Stats) *answer {
	list := func(ctx context.Context, results *printer) (nameBlocks int64, err error) {
		wanted := firstOf(colors, min(count, results.limit))
		if results.ids || !r.info.Named {
			wanted(func(color uint32) bool { return results.number(int64(color)) })
			return 0, nil
		}
		names := r.index.Names(ctx, wanted)
		for name := range names.All() {
			if !results.name(name.Text) {
				break
			}
		}
		return names.Stats().Blocks, names.Err()
	}
	return &answer{count: count, stats: stats, list: list}
}

// firstOf yields the first n values, and asks for none beyond them.
func firstOf[T any](values iter.Seq[T], n uint64) iter.Seq[T] {
	return func(yield func(T) bool) {
		if n == 0 {
			return
		}
		left := n
		values(func(value T) bool {
			left--
			return yield(value) && left > 0
		})
	}
}
