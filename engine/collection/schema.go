package collection

import (
	"bytes"
	"compress/flate"
	"context"
	"errors"
	"io"
	"math"
	"os"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/bridge"
	"github.com/tinct/tinct/internal/blockcache"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/scratch"
)

var engineCalls = bridge.Provided[engine.Index, engine.Options, engine.Inspector]()

// Kind is what a collection holds.
type Kind string

// The kinds, as [engine.Info] names them.
const (
	Text   Kind = "text"
	Pairs  Kind = "pairs"
	Points Kind = "points"
)

// Schema is what is fixed when a collection is made.
type Schema struct {
	Kind Kind
	// Numbered says that the colors of text or pairs are the caller's numbers, such as row ids. Otherwise
	// they have names, and each new name gets the next number.
	Numbered bool
	// Structure says what the segments can answer. It has no Taxonomy. Its Memory, TempDir and Progress are
	// not used; see [Options].
	Structure engine.BuildOptions
}

// firstManifest keeps the schema as an empty index, so that its options are checked and stored as any file's are.
func (s Schema) firstManifest(ctx context.Context, tempDir string) (manifest, error) {
	if s.Structure.Taxonomy != nil {
		return manifest{}, fault.Invalid("a collection has no taxonomy; merge it into a file that has one")
	}
	dir, err := os.MkdirTemp(tempDir, "tinct-")
	if err != nil {
		return manifest{}, fault.IO("make a temp folder", err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := scratch.InDirectory(dir, "empty.tinct")
	if err := s.buildEmpty(ctx, path); err != nil {
		return manifest{}, err
	}
	empty, err := os.ReadFile(path)
	if err != nil {
		return manifest{}, fault.IO("read a temp file", err)
	}
	first := manifest{settings: settings{
		template: deflate(empty), named: !s.Numbered && s.Kind != Points,
		blockPoints: s.Structure.BlockPoints, fanOut: s.Structure.FanOut,
	}}
	first = first.next()
	first.origin = first.lineage
	return first, nil
}

func (s Schema) buildEmpty(ctx context.Context, path string) (err error) {
	options := s.Structure
	options.Memory, options.TempDir, options.Progress = 0, "", nil
	var builder interface{ Finish(context.Context) error }
	switch s.Kind {
	case Text:
		builder, err = engine.NewTextBuilder(path, options)
	case Pairs:
		builder, err = engine.NewPairBuilder(path, options)
	case Points:
		builder, err = engine.NewPointBuilder(path, options)
	default:
		err = fault.Invalid("a collection holds text, pairs or points, not %q", s.Kind)
	}
	if err != nil {
		return err
	}
	return builder.Finish(ctx)
}

func deflate(data []byte) []byte {
	// Nothing here can fail: the level is valid, and a bytes.Buffer takes every write.
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, flate.BestCompression)
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}

// adoptSchema prepares for segments like a manifest's template.
func (c *Collection) adoptSchema(m manifest) error {
	const largestTemplate = 32 << 20 // some sections of the largest blocks
	empty, err := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(m.template)), largestTemplate))
	if err != nil {
		return c.damaged(manifestName(m.number), "its options are malformed")
	}
	read := c.options.Read
	read.Memory = min(read.Memory, 0) // the template needs no cache, but a negative size is to be refused
	c.template, err = engine.OpenReader(bytes.NewReader(empty), read)
	if errors.Is(err, engine.ErrInvalid) {
		return err
	}
	if err != nil {
		return fault.At(c.store.Path(manifestName(m.number)), err)
	}
	c.schema = engineCalls.SchemaOf(c.template)
	c.schema.Named = m.named
	c.schema.Structures.ThreeSided.BlockPoints = m.blockPoints
	c.schema.Structures.ThreeSided.FanOut = m.fanOut
	if m.named && c.schema.Points || c.schema.Structures.ThreeSided.Check() != nil {
		return c.damaged(manifestName(m.number), "its options are malformed")
	}
	c.head.settings = m.settings
	c.cache, err = blockcache.New(c.options.Read.Memory, c.schema.Payload, math.MaxInt32)
	c.schema.Read.Shared = c.cache
	return err
}
