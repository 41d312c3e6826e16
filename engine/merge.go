package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/internal/fault"
)

// Merge writes one index at path that holds everything in the inputs. Those may be files of any version, or
// snapshots of collections. It streams them within options.Memory, and needs none of their source data. A file
// that is at path stays until it succeeds.
//
// The result is that of building their data in this order. So documents are numbered anew, input after input.
// Pairs with names are numbered by name, and equal names are one color. Colors that are numbers stay as they are.
//
// The inputs must agree in kind, word rules, key types, and in whether their colors have names; the result has the
// same. An index with scores is refused, since it keeps only their order. The result has the inputs' ranges, their
// longest top lists and the first one's block size. The options may add ranges, longer top lists or another block
// size. A taxonomy must be given again.
func Merge(ctx context.Context, path string, inputs []*Index, options BuildOptions) error {
	if ctx == nil {
		return fault.ErrNilContext
	}
	model, err := agree(inputs, &options)
	if err != nil {
		return err
	}
	taxonomy, err := options.Taxonomy.prepare(model.meta)
	if err != nil {
		return err
	}
	b, err := newBuild(path, options, model.meta.kind)
	if err != nil {
		return err
	}
	b.meta = model.meta
	b.stop = func() {}
	out := segment.Output{Schema: model.segmentSchema(), File: b.file, Memory: b.memory, Progress: b.progress}
	out.Structures.Range = options.Range
	out.Structures.Paper = options.PaperLayout
	out.Structures.Top = options.Top
	out.Structures.Taxonomy = taxonomy
	out.Structures.ThreeSided = options.threeSided(b.memory)
	var sources []segment.Input
	for _, in := range inputs {
		r := in.file.Begin(ctx)
		defer r.End()
		r.Fail(in.snapshot.closedError())
		sources = append(sources, segment.Input{View: in.view, Reader: r})
	}
	return b.finish(ctx, func() error { return out.MergeFiles(ctx, sources) })
}

// agree checks that some indexes can be merged, and gives one that stands for all. It adds what they have to options.
func agree(inputs []*Index, options *BuildOptions) (model *Index, err error) {
	if len(inputs) == 0 || slices.Contains(inputs, nil) {
		return nil, fault.Invalid("a merge needs at least one index, and none that is nil")
	}
	if options.IntKeys || options.Above || options.WordChars != "" || options.KeyType != "" || options.XType != "" || options.YType != "" {
		return nil, fault.Invalid("a merge takes the key types, the word characters and the direction of y from its inputs")
	}
	// An empty file of pairs does not say whether its colors would have had names.
	model = inputs[max(slices.IndexFunc(inputs, (*Index).showsNaming), 0)]
	for i, in := range inputs {
		if problem := in.mergeProblem(model, options); problem != "" {
			return nil, fault.Invalid("%s cannot be merged: %s", cmp.Or(in.file.Path(), fmt.Sprint("input ", i+1)), problem)
		}
		if in.own.Colored != nil {
			options.Range = options.Range || in.own.Colored.HasRanges() && !in.own.Colored.IsPaper()
			options.PaperLayout = options.PaperLayout || in.own.Colored.IsPaper()
			options.Top = max(options.Top, in.own.Colored.StoredTop)
		}
	}
	if model.meta.kind == kindPairs {
		options.KeyType = model.meta.keyType
	}
	options.Range = options.Range && !options.PaperLayout
	options.BlockSize = cmp.Or(options.BlockSize, inputs[0].file.BlockSize())
	return model, nil
}

func (ix *Index) showsNaming() bool {
	return ix.meta.kind != kindPairs || ix.snapshot != nil || ix.own.Colored.Colors > 0
}

func (ix *Index) mergeProblem(model *Index, options *BuildOptions) string {
	m, want := ix.meta, model.meta
	switch {
	case m.kind != want.kind:
		return fmt.Sprintf("it holds %s, and another input %s", kindNames[m.kind], kindNames[want.kind])
	case m.words.Version != want.words.Version:
		return fmt.Sprintf("its words follow rules of version %d, and another input's of version %d", m.words.Version, want.words.Version)
	case m.words != want.words:
		return fmt.Sprintf("its word characters are %q, and another input's %q", m.words.Chars, want.words.Chars)
	case m.keyType != want.keyType:
		return fmt.Sprintf("its key type is %s, and another input's %s", m.keyType, want.keyType)
	case m.yType != want.yType:
		return fmt.Sprintf("the type of its y is %s, and another input's %s", m.yType, want.yType)
	case m.above != want.above:
		return "of it and another input, only one is queried from above"
	case m.scored:
		return "its colors are numbered by scores that it does not keep; build it again with the other data"
	case ix.showsNaming() && ix.isNamed() != model.isNamed():
		return "of it and another input, one has colors with names and one colors that are numbers"
	case ix.own.Colored != nil && ix.own.Colored.HasTaxonomy() && options.Taxonomy == nil:
		return "it has a taxonomy, which must be given again"
	}
	return ""
}
