package scratch

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// TempMark is in the name of every temp file, which begins with a dot.
const TempMark = ".tinct-tmp-"

// FS is every call a build makes that can fail, so that tests can fail each in turn.
type FS interface {
	// Create makes a new file whose path starts with stem, and holds it against sweep.
	Create(stem string) (File, error)
	// Replace closes a file and moves it to path in one step.
	Replace(file File, path string) error
	SyncDir(dir string) error
}

// File is the part of os.File that a build uses.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Name() string
	Sync() error
}

// OS is the real file system.
type OS struct{}

// Create implements FS.
func (OS) Create(stem string) (File, error) {
	for {
		// Not os.CreateTemp: the index should get the permissions that the umask gives.
		file, err := os.OpenFile(stem+rand.Text()[:12], os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, err
		}
		hold(file)
		// Another build may have swept the file before it was held.
		if _, err := os.Lstat(file.Name()); !errors.Is(err, fs.ErrNotExist) {
			return file, nil
		}
		_ = file.Close()
	}
}

// tempStem is how the paths of target's temp files in dir begin.
func tempStem(dir, target string) string {
	const longest = 200 // leaves room within the usual limit of 255 bytes
	base := filepath.Base(target)
	return InDirectory(dir, "."+strings.ToValidUTF8(base[:min(len(base), longest)], "")+TempMark)
}

// sweep removes what killed builds left behind. It is housekeeping, so it reports no failure.
func sweep(stem string) {
	dir, prefix := filepath.Split(stem)
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if entry.Type().IsRegular() && strings.HasPrefix(entry.Name(), prefix) {
			RemoveUnlessHeld(InDirectory(dir, entry.Name()))
		}
	}
}
