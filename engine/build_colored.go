package engine

import (
	"context"

	"github.com/tinct/tinct/colored"
	"github.com/tinct/tinct/internal/extsort"
)

// coloredBuild is what the builders of text and of pairs share.
type coloredBuild struct {
	*build
	kind       kind
	pairs      *extsort.Grouper
	names      nameTable
	colorLimit int64 // of the colors that came as numbers
}

func newColoredBuild(path string, o BuildOptions, k kind, newSplit func() extsort.Split) (*coloredBuild, error) {
	b, err := newBuild(path, o, k)
	if err != nil {
		return nil, err
	}
	pairs := extsort.NewGrouper(b.space, b.memory, newSplit)
	b.stop = pairs.Close
	return &coloredBuild{build: b, kind: k, pairs: pairs}, nil
}

func (b *coloredBuild) finish(ctx context.Context) error {
	return b.build.finish(ctx, func() error {
		renumber := b.writeNames()
		w := colored.NewWriter(b.file, colored.Config{ColorLimit: b.colorLimit, Memory: b.memory / 2})
		defer w.Close()
		if err := b.pairs.Drain(ctx, renumber, b.stage("merging"), w.Add); err != nil {
			return err
		}
		return w.Finish(ctx)
	})
}

// writeNames settles the colors' numbers and stores their names. It returns each provisional
// number's final one, or nil if they stay as they are.
func (b *coloredBuild) writeNames() (renumber []uint32) {
	if b.colorLimit > 0 {
		return nil
	}
	names := b.names
	b.names, b.colorLimit = nameTable{}, int64(names.len())
	if b.kind == kindText {
		colored.WriteNames(b.file, names.len(), func(color int) []byte { return names.name(uint32(color)) })
		return nil
	}
	order := names.order()
	colored.WriteNames(b.file, names.len(), func(color int) []byte { return names.name(order[color]) })
	renumber = make([]uint32, len(order))
	for color, provisional := range order {
		renumber[provisional] = uint32(color)
	}
	return renumber
}
