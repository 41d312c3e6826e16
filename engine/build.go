package engine

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/pager"
)

// build is what all builders share: the file in the making, and how a build ends.
type build struct {
	space    *scratch.Space
	file     *pager.Writer
	meta     meta
	memory   int // what the structures may hold at once
	progress func(stage string, done, total int64)
	stop     func() // ends the builder's background work
	err      error  // why no more input is taken
}

func newBuild(path string, o BuildOptions, k kind) (*build, error) {
	if err := o.settle(k); err != nil {
		return nil, err
	}
	space, err := scratch.New(o.fs, path, o.TempDir)
	if err != nil {
		return nil, err
	}
	// By default the collector lets the heap grow to twice what is live, so half of M may be live.
	b := &build{space: space, memory: int(min(o.Memory/2, math.MaxInt)), progress: o.Progress}
	b.file = pager.NewWriter(space, o.BlockSize)
	b.meta = meta{kind: k, above: o.Above, words: o.wordRules(k)}
	b.meta.keyType, b.meta.yType = o.types(k)
	return b, nil
}

func (b *build) stage(name string) func(done, total int64) {
	return func(done, total int64) { b.progress(name, done, total) }
}

// fail ends the build if err is not nil.
func (b *build) fail(err error) error {
	if err != nil {
		b.end(err)
	}
	return err
}

func (b *build) end(reason error) {
	if b.err == nil {
		b.err = reason
		b.release()
	}
}

func (b *build) release() {
	b.stop()
	b.space.Close()
}

var errBuilderClosed = fmt.Errorf("the builder is %w", ErrClosed)

func (b *build) close() error {
	b.end(errBuilderClosed)
	return nil
}

// finish lets write fill the sections, and publishes the file.
func (b *build) finish(ctx context.Context, write func() error) error {
	if b.err != nil {
		return b.err
	}
	if ctx == nil {
		return b.fail(fault.ErrNilContext)
	}
	// The builder counts as closed from here on, so that Progress cannot feed it or close its files.
	b.err = errBuilderClosed
	defer b.release()
	err := write()
	if err == nil {
		b.file.Section(metaSection).Params = b.meta.encode()
		err = b.file.Publish(ctx, b.stage("writing"))
	}
	b.err = cmp.Or(err, b.err)
	return err
}
