package store

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"strings"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/pager"
)

// Folder is a store on a file system with hard links and locks.
type Folder struct{ path string }

// NewFolder keeps meaning the same folder if the working directory changes.
func NewFolder(path string) (Folder, error) {
	if path == "" {
		return Folder{}, fault.Invalid("the collection's path is empty")
	}
	absolute, err := scratch.Absolute(path)
	if err != nil {
		return Folder{}, fault.IO("find "+path, err)
	}
	return Folder{absolute}, nil
}

// Make makes the folder unless it exists.
func (f Folder) Make() error {
	err := os.Mkdir(f.path, 0o777)
	if err == nil || errors.Is(err, fs.ErrExist) {
		err = scratch.OS{}.SyncDir(f.Path(".."))
	}
	return failed("make the collection's folder", err)
}

func failed(doing string, cause error) error {
	if cause == nil {
		return nil
	}
	return fault.IO(doing, cause)
}

// Path implements Store.
func (f Folder) Path(name string) string {
	if name == "" {
		return f.path
	}
	return scratch.InDirectory(f.path, name)
}

// Create implements Store. It syncs a temp file and then links it, since a link, unlike a rename, never replaces.
func (f Folder) Create(ctx context.Context, name string, fill Fill) (release func(), err error) {
	doing := "write " + f.Path(name)
	file, err := scratch.OS{}.Create(f.Path(TempPrefix))
	if err != nil {
		return nil, fault.IO(doing, err)
	}
	release = func() {
		_ = file.Close() // it was synced, or is not wanted
		_ = os.Remove(file.Name())
	}
	var size int64
	err = fill(func(data []byte) error {
		n, err := file.WriteAt(data, size)
		size += int64(n)
		return cmp.Or(failed(doing, err), ctx.Err())
	})
	if err == nil {
		err = failed(doing, file.Sync())
	}
	if err == nil {
		err = failed(doing, os.Link(file.Name(), f.Path(name)))
	}
	if err != nil {
		release()
		return nil, err
	}
	return release, nil
}

// Sync implements Store.
func (f Folder) Sync(context.Context) error {
	return failed("sync "+f.path, scratch.OS{}.SyncDir(f.path))
}

// IsHeld implements Store.
func (f Folder) IsHeld(_ context.Context, name string) bool { return scratch.IsHeld(f.Path(name)) }

// Remove implements Store. It leaves a file that is held or, on Windows, open, which is no failure.
func (f Folder) Remove(_ context.Context, name string) error {
	scratch.RemoveUnlessHeld(f.Path(name))
	return nil
}

// List implements Store.
func (f Folder) List(_ context.Context, prefix string) (names []string, err error) {
	entries, err := os.ReadDir(f.path)
	for _, entry := range entries {
		if !entry.IsDir() && strings.HasPrefix(entry.Name(), prefix) {
			names = append(names, entry.Name())
		}
	}
	return names, failed("list the collection", err)
}

// Read implements Store.
func (f Folder) Read(_ context.Context, name string) ([]byte, error) {
	data, err := os.ReadFile(f.Path(name))
	return data, failed("read the collection", err)
}

// Open implements Store.
func (f Folder) Open(_ context.Context, name string, options pager.Options) (*pager.File, error) {
	return pager.Open(f.Path(name), options)
}
