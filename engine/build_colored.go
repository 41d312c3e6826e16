package engine

import (
	"context"
	"math"

	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/internal/extsort"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/numbering"
	"github.com/tinct/tinct/internal/words"
)

// coloredBuild is what the builders of text and of pairs share.
type coloredBuild struct {
	*build
	config colored.Config // its ColorLimit follows the colors that come as numbers
	pairs  *extsort.Grouper

	nameCount int64               // repeats included
	names     *colored.NameWriter // nil before the first name
	unsorted  *numbering.Names    // the names whose colors only Finish knows, or nil
}

func newColoredBuild(path string, o BuildOptions, k kind) (*coloredBuild, error) {
	taxonomy, err := o.Taxonomy.prepare(meta{kind: k, words: o.wordRules(k)})
	if err != nil {
		return nil, err
	}
	b, err := newBuild(path, o, k)
	if err != nil {
		return nil, err
	}
	pairs := extsort.NewGrouper(b.space, b.memory, b.meta.newSplit)
	b.stop = pairs.Close
	return &coloredBuild{build: b, pairs: pairs, config: colored.Config{
		Memory: b.memory / 2, Range: o.Range, Paper: o.PaperLayout, Top: o.Top, Taxonomy: taxonomy,
		ThreeSided: o.threeSided(b.memory), Progress: b.stage("placing"), Words: k == kindText, IntKeys: b.meta.keyType.isInt64(),
	}}, nil
}

// newSplit gives a function that finds the keys in a piece of input.
func (m meta) newSplit() extsort.Split {
	if m.kind == kindText {
		return words.NewSplitter(m.words).Split
	}
	return func(key []byte, emit func([]byte)) { emit(key) }
}

// optionalScore is a name's score, if it came with one.
type optionalScore struct {
	value float64
	given bool
}

// number gives a name the color for its pairs, which is provisional if the names are to be sorted.
// A refusal leaves the build as it was. Call endName when the pairs are added.
func (b *coloredBuild) number(name []byte, s optionalScore) (uint32, error) {
	if err := b.checkName(name, s); err != nil {
		return 0, err
	}
	if b.nameCount == 0 {
		b.startNames(s.given)
	}
	if b.unsorted != nil {
		return b.unsorted.Add(name, s.value)
	}
	b.names.Add(name)
	return uint32(b.nameCount), nil
}

func (b *coloredBuild) checkName(name []byte, s optionalScore) error {
	switch {
	case b.nameCount > 0 && s.given != b.meta.scored:
		return fault.Invalid("%.60q breaks the rule that all names have a score or none has", name)
	case math.IsNaN(s.value):
		return fault.Invalid("the score of %.60q is not a number", name)
	case b.meta.kind == kindText && b.nameCount == numbering.MaxNames:
		return numbering.TooManyNames()
	}
	return checkLength("name", name)
}

// startNames chooses how names are kept. Only documents without scores come in color order.
func (b *coloredBuild) startNames(scored bool) {
	b.meta.scored = scored
	b.names = colored.NewNameWriter(b.file)
	if b.meta.kind == kindText && !scored {
		return
	}
	b.pairs.SetMemory(b.memory / 2)
	b.unsorted = numbering.New(b.space, numbering.Config{Distinct: b.meta.kind == kindPairs, Scored: scored, Memory: b.memory / 2})
}

// endName counts a name whose pairs are added, and makes room for the next.
func (b *coloredBuild) endName() {
	b.nameCount++
	if b.unsorted != nil && b.unsorted.Full() {
		b.pairs.EndGeneration()
		b.unsorted.EndGeneration()
	}
}

func (b *coloredBuild) finish(ctx context.Context) error {
	return b.build.finish(ctx, func() error {
		b.pairs.EndInput()
		if err := b.finishNames(ctx); err != nil {
			return err
		}
		w := colored.NewWriter(b.file, b.config)
		defer w.Close()
		if err := b.pairs.Drain(ctx, b.config.ColorLimit, b.stage("merging"), w.AddSet); err != nil {
			return err
		}
		return w.Finish(ctx)
	})
}

// finishNames settles the colors' numbers and completes their names.
func (b *coloredBuild) finishNames(ctx context.Context) error {
	if b.config.ColorLimit > 0 {
		return nil
	}
	if b.names == nil {
		b.names = colored.NewNameWriter(b.file)
	}
	b.config.ColorLimit = b.nameCount
	if b.unsorted != nil {
		count, err := b.unsorted.Finish(ctx, numbering.Output{
			Name:       b.names.Add,
			Generation: func(generation int, colors []uint32) error { return b.pairs.Renumber(ctx, generation, colors) },
		})
		if err != nil {
			return err
		}
		b.config.ColorLimit = count
	}
	b.names.Finish()
	return nil
}

func checkLength(what string, text []byte) error {
	if len(text) > MaxKeyLen {
		return fault.Invalid("the %s that starts %q is %d bytes long, and the limit is %d", what, text[:24], len(text), MaxKeyLen)
	}
	return nil
}
