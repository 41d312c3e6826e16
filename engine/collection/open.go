package collection

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"math"
	"os"
	"slices"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/engine/internal/store"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/scratch"
)

// Store is a place for a collection on object storage. Package s3 gives one, with Bucket.Store.
type Store = store.Handle

// Create makes an empty collection in a folder, which it makes too if need be. If one is there already, the error
// also matches [fs.ErrExist].
func Create(ctx context.Context, path string, schema Schema, options Options) (*Collection, error) {
	folder, err := checkedFolder(ctx, path, options)
	if err != nil {
		return nil, err
	}
	first, err := schema.firstManifest(ctx, options.TempDir)
	if err != nil {
		return nil, err
	}
	if err := folder.Make(); err != nil {
		return nil, err
	}
	options.TempDir = cmp.Or(options.TempDir, folder.Path(""))
	return create(ctx, folder, first, options)
}

// CreateIn is Create on object storage.
func CreateIn(ctx context.Context, in Store, schema Schema, options Options) (*Collection, error) {
	remote, err := checkedRemote(ctx, in, options)
	if err != nil {
		return nil, err
	}
	first, err := schema.firstManifest(ctx, options.TempDir)
	if err != nil {
		return nil, err
	}
	return create(ctx, remote, first, options)
}

func create(ctx context.Context, s store.Store, first manifest, options Options) (*Collection, error) {
	names, err := s.List(ctx, "")
	if err != nil {
		return nil, err
	}
	exists := existsError{fault.Invalid("%s holds a collection already", s.Path(""))}
	if newestOf(names) > 0 || slices.ContainsFunc(names, segmentPattern.MatchString) {
		return nil, exists
	}
	c := newCollection(s, options)
	err = c.race(ctx, first)
	if errors.Is(err, errLost) {
		err = exists
	}
	_ = c.Close()
	if err != nil {
		return nil, err
	}
	return open(ctx, s, options)
}

// existsError adds a kind to an error, but no words.
type existsError struct{ error }

func (e existsError) Unwrap() []error { return []error{e.error, fs.ErrExist} }

// Open opens the collection in a folder, at its last commit. It writes nothing until it is asked to.
func Open(ctx context.Context, path string, options Options) (*Collection, error) {
	folder, err := checkedFolder(ctx, path, options)
	if err != nil {
		return nil, err
	}
	options.TempDir = cmp.Or(options.TempDir, folder.Path(""))
	return open(ctx, folder, options)
}

// OpenIn is Open on object storage, where it takes three or four round trips. A place without a collection is an
// [engine.ErrNotIndex]. Segments that merges have replaced stay only for the store's grace period, so call
// [Collection.Refresh] more often than that.
func OpenIn(ctx context.Context, in Store, options Options) (*Collection, error) {
	remote, err := checkedRemote(ctx, in, options)
	if err != nil {
		return nil, err
	}
	return open(ctx, remote, options)
}

func open(ctx context.Context, s store.Store, options Options) (*Collection, error) {
	c := newCollection(s, options)
	if err := c.Refresh(ctx); err != nil {
		_ = c.Close()
		return nil, err
	}
	return c, nil
}

// newCollection has no head until it is refreshed.
func newCollection(s store.Store, options Options) *Collection {
	options.Memory = min(cmp.Or(options.Memory, scratch.DefaultMemory), math.MaxInt)
	remote, isRemote := s.(store.Remote)
	if isRemote {
		options.Read.Device = cmp.Or(options.Read.Device, engine.Remote())
		options.TempDir = cmp.Or(options.TempDir, os.TempDir())
	}
	c := &Collection{
		store: s, remote: remote, options: options,
		committing: newTurn(), advancing: newTurn(), expiring: newTurn(),
		users: map[*segment.File]int{}, head: version{view: new(segment.View)},
	}
	c.merges.init()
	return c
}

func checkArguments(ctx context.Context, options Options) error {
	if ctx == nil {
		return fault.ErrNilContext
	}
	if options.Memory != 0 && options.Memory < engine.MinBuildMemory {
		return fault.Invalid("a collection needs at least 1 MiB of memory, not %d bytes", options.Memory)
	}
	return nil
}

func checkedFolder(ctx context.Context, path string, options Options) (store.Folder, error) {
	if err := checkArguments(ctx, options); err != nil {
		return store.Folder{}, err
	}
	return store.NewFolder(path)
}

func checkedRemote(ctx context.Context, in Store, options Options) (store.Remote, error) {
	if store.Of(in) == nil {
		return nil, fault.Invalid("it is the zero Store")
	}
	return store.Of(in), checkArguments(ctx, options)
}
