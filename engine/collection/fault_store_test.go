package collection

import (
	"bytes"
	"context"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tinct/tinct/engine/internal/store"
	"github.com/tinct/tinct/internal/device"
	"github.com/tinct/tinct/pager"
)

// volatileStore is a store in memory that knows what a power cut may lose.
type volatileStore struct {
	mu       sync.Mutex
	files    map[string][]byte
	held     map[string]bool
	synced   map[string][]byte
	unsynced []volatileChange
}

type volatileChange struct {
	name string
	data []byte // nil for a removal
}

func newVolatileStore(files map[string][]byte) *volatileStore {
	s := &volatileStore{files: map[string][]byte{}, held: map[string]bool{}, synced: maps.Clone(files)}
	maps.Copy(s.files, files)
	return s
}

// afterPowerCut gives the files for each subset of the changes since the last Sync.
func (s *volatileStore) afterPowerCut() (outcomes []map[string][]byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for subset := range 1 << len(s.unsynced) {
		files := map[string][]byte{}
		maps.Copy(files, s.synced)
		for i, change := range s.unsynced {
			switch {
			case subset>>i&1 == 0:
			case change.data == nil:
				delete(files, change.name)
			default:
				files[change.name] = change.data
			}
		}
		outcomes = append(outcomes, files)
	}
	return outcomes
}

func (s *volatileStore) Create(_ context.Context, name string, fill store.Fill) (release func(), err error) {
	var data []byte
	err = fill(func(more []byte) error {
		data = append(data, more...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.files[name] != nil {
		return nil, &fs.PathError{Op: "create", Path: name, Err: fs.ErrExist}
	}
	s.files[name] = data
	s.held[name] = true
	s.unsynced = append(s.unsynced, volatileChange{name, data})
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.held, name)
	}, nil
}

func (s *volatileStore) Sync(context.Context) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.synced = maps.Clone(s.files)
	s.unsynced = nil
	return nil
}

func (s *volatileStore) IsHeld(_ context.Context, name string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.held[name]
}

// Remove takes held files too, which the interface allows.
func (s *volatileStore) Remove(_ context.Context, name string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.files, name)
	s.unsynced = append(s.unsynced, volatileChange{name: name})
	return nil
}

func (s *volatileStore) List(_ context.Context, prefix string) ([]string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.files)), func(name string) bool { return !strings.HasPrefix(name, prefix) }), nil
}

func (s *volatileStore) Read(_ context.Context, name string) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.files[name] == nil {
		return nil, &fs.PathError{Op: "read", Path: name, Err: fs.ErrNotExist}
	}
	return s.files[name], nil
}

func (s *volatileStore) Open(ctx context.Context, name string, options pager.Options) (*pager.File, error) {
	data, err := s.Read(ctx, name)
	if err != nil {
		return nil, err
	}
	return pager.OpenDevice(ctx, name, device.Plain{Source: bytes.NewReader(data)}, options)
}

func (s *volatileStore) Path(name string) string { return name }

// faultHook stands between a collection and its store. It makes the call by calling do, or does not.
type faultHook func(call, name string, do func() error) error

type faultStore struct {
	store.Store
	hook faultHook
}

func (s faultStore) Create(ctx context.Context, name string, fill store.Fill) (release func(), err error) {
	err = s.hook("Create", name, func() (err error) {
		release, err = s.Store.Create(ctx, name, fill)
		return err
	})
	if err != nil && release != nil {
		release()
		return nil, err
	}
	return release, err
}

func (s faultStore) Sync(ctx context.Context) error {
	return s.hook("Sync", "", func() error { return s.Store.Sync(ctx) })
}

func (s faultStore) IsHeld(ctx context.Context, name string) (held bool) {
	err := s.hook("IsHeld", name, func() error {
		held = s.Store.IsHeld(ctx, name)
		return nil
	})
	return held || err != nil
}

func (s faultStore) Remove(ctx context.Context, name string) error {
	_ = s.hook("Remove", name, func() error { return s.Store.Remove(ctx, name) })
	return nil // as a folder does
}

func (s faultStore) List(ctx context.Context, prefix string) (names []string, err error) {
	err = s.hook("List", "", func() (err error) {
		names, err = s.Store.List(ctx, prefix)
		return err
	})
	return names, err
}

func (s faultStore) Read(ctx context.Context, name string) (data []byte, err error) {
	err = s.hook("Read", name, func() (err error) {
		data, err = s.Store.Read(ctx, name)
		return err
	})
	return data, err
}

func (s faultStore) Open(ctx context.Context, name string, options pager.Options) (file *pager.File, err error) {
	err = s.hook("Open", name, func() (err error) {
		file, err = s.Store.Open(ctx, name, options)
		return err
	})
	if err != nil && file != nil {
		_ = file.Close()
		return nil, err
	}
	return file, err
}
