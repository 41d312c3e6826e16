package input

import (
	"cmp"
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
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
	// output is the index being built, which is passed over.
	output string
	visit  func(path string) error
	skip   func(path string, reason skipReason)
}

func (w *walker) walk(ctx context.Context, folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	return w.walkEntries(ctx, folder, entries)
}

func (w *walker) walkEntries(ctx context.Context, folder string, entries []fs.DirEntry) error {
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return cmp.Compare(sortKey(a), sortKey(b)) })
	outputName := filepath.Base(w.output)
	for _, entry := range entries {
		if err := ctx.Err(); err != nil {
			return err
		}
		path := filepath.Join(folder, entry.Name())
		if isBuildTemp(entry.Name()) || entry.Name() == outputName && SameFile(path, w.output) {
			continue
		}
		if err := w.walkEntry(ctx, path, entry.Type()); err != nil {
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
		return w.walkEntries(ctx, path, entries)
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
	return strings.HasPrefix(name, ".") && strings.Contains(name, ".tinct-tmp-")
}

// sortKey places a folder where the paths inside it belong.
func sortKey(entry fs.DirEntry) string {
	if entry.IsDir() {
		return entry.Name() + "/"
	}
	return entry.Name()
}

// SameFile reports whether both paths lead to one existing file.
func SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// TotalSize estimates the bytes in files and folders, for a progress bar. It
// returns -1 if there is no telling.
func TotalSize(ctx context.Context, paths []string) int64 {
	var total int64
	sizes := walker{
		skip: func(string, skipReason) {},
		visit: func(path string) error {
			if info, err := os.Stat(path); err == nil {
				total += info.Size()
			}
			return nil
		},
	}
	for _, path := range paths {
		info, err := os.Stat(path)
		switch {
		case path == Stdin || err != nil:
			return -1
		case info.Mode().IsRegular():
			total += info.Size()
		case !info.IsDir() || sizes.walk(ctx, path) != nil:
			return -1
		}
	}
	return total
}
