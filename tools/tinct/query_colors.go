package main

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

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
  tinct prefix notes.tinct d --count --stats
  printf 'a\nab\nabc\n' | tinct prefix notes.tinct --batch - --json --limit 10`,
	ask: func(ctx context.Context, r *queryRun, args []string) (*answer, error) {
		colors, stats, err := r.index.Prefix(ctx, []byte(args[0]))
		if err != nil {
			return nil, err
		}
		return r.colorAnswer(colors, stats), nil
	},
}

var searchQuery = query{
	name:       "search",
	parameters: []string{"QUERY"},
	short:      "List the documents that match words and prefixes",
	long: `List the documents that hold every term of QUERY. A term is a word, or a prefix
followed by *. Put the query in quotes, so that the shell leaves it alone.`,
	example: `  tinct search notes.tinct 'datab* index'
  tinct search notes.tinct --batch queries.txt --count`,
	ask: func(ctx context.Context, r *queryRun, args []string) (*answer, error) {
		colors, stats, err := r.index.Search(ctx, args[0])
		if err != nil {
			return nil, err
		}
		return r.colorAnswer(colors, stats), nil
	},
}

// colorAnswer lists colors in rising order, by name if they have names.
func (r *queryRun) colorAnswer(colors *roaring.Bitmap, stats engine.Stats) *answer {
	list := func(ctx context.Context, results *printer) (nameBlocks int64, err error) {
		wanted := func(yield func(uint32) bool) {
			left := results.limit
			colors.Iterate(func(color uint32) bool {
				if left == 0 {
					return false
				}
				left--
				return yield(color)
			})
		}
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
	return &answer{count: colors.GetCardinality(), stats: stats, list: list}
}
