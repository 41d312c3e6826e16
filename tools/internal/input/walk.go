package input

import (
	"cmp"
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tinct/tinct/internal/scratch"
)

// skipReason is why a file is not a document.
type skipReason uint8

const (
	skippedBinary skipReason = iota
	skippedUnreadable
	skippedFolderLink
	skippedSpecial
	skipReasons
)

// walker visits the regular files under a folder, in byte order of their paths.
// It follows links to files but not to folders, so it cannot loop.
type walker struct {
	visit func(path string) error
	skip  func(path string, reason skipReason)
}

const separator = string(filepath.Separator)

// Files calls visit with each file under folders that Documents would open.
func Files(ctx context.Context, folders []string, visit func(path string) error) error {
	w := walker{visit: visit, skip: func(string, skipReason) {}}
	for _, folder := range folders {
		if err := w.walk(ctx, folder); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) walk(ctx context.Context, folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	return w.walkEntries(ctx, PathPrefix(folder), entries)
}

// PathPrefix is how the paths in a folder begin. It is tidied only if it then leads to the same folder:
//
//	.              nothing
//	./a//b         a/b/
//	a/../b         b/
//	link/../b      link/../b/, since .. is the parent of where the link leads
func PathPrefix(folder string) string {
	if !SameFile(folder, filepath.Clean(folder)) {
		return strings.TrimRight(folder, separator) + separator
	}
	prefix, _ := filepath.Split(filepath.Join(folder, "name"))
	return prefix
}

func (w *walker) walkEntries(ctx context.Context, prefix string, entries []fs.DirEntry) error {
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return cmp.Compare(sortKey(a), sortKey(b)) })
	for _, entry := range entries {
		if err := ctx.Err(); err != nil {
			return err
		}
		if isBuildTemp(entry.Name()) {
			continue
		}
		if err := w.walkEntry(ctx, prefix+entry.Name(), entry.Type()); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) walkEntry(ctx context.Context, path string, mode fs.FileMode) error {
	if mode.IsDir() {
		entries, err := os.ReadDir(path)
		if err != nil {
			w.skip(path, skippedUnreadable)
		}
		return w.walkEntries(ctx, path+separator, entries)
	}
	if mode&fs.ModeSymlink != 0 {
		target, err := os.Stat(path)
		if err != nil {
			w.skip(path, skippedUnreadable)
			return nil
		}
		mode = target.Mode()
	}
	switch {
	case mode.IsRegular():
		return w.visit(path)
	case mode.IsDir():
		w.skip(path, skippedFolderLink)
	default:
		w.skip(path, skippedSpecial)
	}
	return nil
}

// isBuildTemp recognizes the temp files of this build and of any other.
func isBuildTemp(name string) bool {
	return strings.HasPrefix(name, ".") && strings.Contains(name, scratch.TempMark)
}

// sortKey places a folder where the paths inside it belong.
func sortKey(entry fs.DirEntry) string {
	if entry.IsDir() {
		return entry.Name() + "/"
	}
	return entry.Name()
}

// TotalSize estimates the bytes in files and folders, for a progress bar. It
// returns -1 if there is no telling.
func TotalSize(ctx context.Context, paths []string) int64 {
	var total int64
	addSize := func(path string) error {
		if info, err := os.Stat(path); err == nil {
			total += info.Size()
		}
		return nil
	}
	for _, path := range paths {
		info, err := os.Stat(path)
		switch {
		case path == Stdin || err != nil:
			return -1
		case info.Mode().IsRegular():
			total += info.Size()
		case info.IsDir():
			if err := Files(ctx, []string{path}, addSize); err != nil {
				return -1
			}
		default:
			return -1
		}
	}
	return total
}
