package main

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/tools/internal/input"
)

func pairColumns(colorKind input.Kind) []input.Column {
	return []input.Column{
		{Role: "key", Aliases: []string{"word", "term", "token", "keyword", "tag"}, MayBeEmpty: true},
		{Role: "color", Aliases: []string{"colour", "doc", "document", "doc id", "document id", "id", "name", "file", "path", "value"}, Kind: colorKind},
	}
}

func newBuildPairsCommand() *cobra.Command {
	var b build
	var intColors bool
	cmd := &cobra.Command{
		Use:   "pairs -o FILE INPUT...",
		Short: "Index rows of key and color",
		Long: `Index rows of key and color, from TSV, CSV or JSON Lines, in any order. A color
is whatever a query should find: a document, a product, a user. Keys are compared
byte for byte, and a repeated pair counts once.`,
		Example: `  tinct build pairs -o words.tinct words.tsv
  tinct build pairs -o tags.tinct --columns tag,product catalog.csv
  printf 'apple\t7\napricot\t9\n' | tinct build pairs -o fruit.tinct --int-colors -`,
	}
	cmd.Flags().BoolVar(&intColors, "int-colors", false, "colors are numbers from 0 to 4294967295, kept as given")
	return b.command(cmd, func(ctx context.Context, b *build, options engine.BuildOptions) error {
		builder, err := engine.NewPairBuilder(b.output, options)
		if err != nil {
			return err
		}
		if intColors {
			return finish(ctx, builder, b.eachRow(ctx, pairColumns(input.Integer), func(row *input.Row) error {
				color := row.Int(1)
				if color < 0 || color > math.MaxUint32 {
					return fmt.Errorf("the color %d is outside 0 to %d; without --int-colors it may be any name", color, uint32(math.MaxUint32))
				}
				return builder.Add(row.Text(0), uint32(color))
			}))
		}
		return finish(ctx, builder, b.eachRow(ctx, pairColumns(input.Text), func(row *input.Row) error {
			return builder.AddNamed(row.Text(0), row.Text(1))
		}))
	})
}
