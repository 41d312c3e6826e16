package engine

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/words"
	"github.com/tinct/tinct/pager"
)

const (
	// MaxKeyLen is the length in bytes of the longest key or name. Longer words of a text are cut to it.
	MaxKeyLen = words.MaxLen
	// MinBuildMemory is the smallest budget for a build.
	MinBuildMemory = 1 << 20

	defaultBuildMemory = 256 << 20
	defaultBlockSize   = 4096
)

// BuildOptions configures a builder. The zero value is a good default.
// The same input and options give the same bytes, whatever Memory and TempDir are.
type BuildOptions struct {
	// Memory is the budget M in bytes, 256 MiB if zero. Larger input is sorted on disk.
	Memory int64
	// BlockSize is a power of two from 512 B to 1 MiB, 4 KiB if zero.
	BlockSize int
	// TempDir is the directory for temp files. By default they go beside the index.
	TempDir string
	// Progress, if set, is called now and then during Finish, on the goroutine that called it.
	Progress func(stage string, done, total int64)

	fs scratch.FS // tests put a failing one here
}

// build is what all builders share: the file in the making, and how a build ends.
type build struct {
	space    *scratch.Space
	file     *pager.Writer
	meta     *pager.SectionWriter
	memory   int // what the structures may hold at once
	progress func(stage string, done, total int64)
	stop     func() // ends the builder's background work
	err      error  // why no more input is taken
}

func newBuild(path string, o BuildOptions) (*build, error) {
	o.Memory, o.BlockSize = cmp.Or(o.Memory, defaultBuildMemory), cmp.Or(o.BlockSize, defaultBlockSize)
	if o.Memory < MinBuildMemory {
		return nil, fault.Invalid("a build needs at least 1 MiB of memory, not %d bytes", o.Memory)
	}
	if err := pager.CheckBlockSize(o.BlockSize); err != nil {
		return nil, err
	}
	if o.fs == nil {
		o.fs = scratch.OS{}
	}
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
	space, err := scratch.New(o.fs, path, o.TempDir)
	if err != nil {
		return nil, err
	}
	// By default the collector lets the heap grow to twice what is live, so half of M may be live.
	b := &build{space: space, memory: int(min(o.Memory/2, math.MaxInt)), progress: o.Progress}
	b.file = pager.NewWriter(space, o.BlockSize)
	b.meta = b.file.Section(metaSection)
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
		b.stop()
		b.space.Close()
	}
}

func (b *build) close() error {
	b.end(fmt.Errorf("the builder is %w", ErrClosed))
	return nil
}

// finish lets write fill the sections, and publishes the file.
func (b *build) finish(ctx context.Context, write func() (meta, error)) error {
	if b.err != nil {
		return b.err
	}
	m, err := write()
	if err == nil {
		b.meta.Params = m.encode()
		err = b.file.Publish(ctx, b.stage("writing"))
	}
	return cmp.Or(b.fail(err), b.close())
}
