package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/tools/internal/input"
)

// No command writes over a file that it reads. Files are compared by identity, since one file has
// many paths.

// isOutput reports whether reading source, a path or - for stdin, reads the file at output.
func isOutput(source string, stdin io.Reader, output string) bool {
	if source != input.Stdin {
		return input.SameFile(source, output)
	}
	file, ok := stdin.(fs.File)
	return ok && input.IsFileAt(file, output)
}

// checkInputs refuses to replace an input, and finds a mistyped path before the files ahead of it are read.
func (b *build) checkInputs(ctx context.Context, stdin io.Reader) error {
	paths := b.inputs
	if b.taxonomy != "" {
		paths = append([]string{b.taxonomy}, paths...)
	}
	var folders []string
	for _, path := range paths {
		if path != input.Stdin {
			info, err := os.Stat(path)
			if err != nil {
				return err
			}
			if info.IsDir() {
				folders = append(folders, path)
				continue
			}
		}
		if isOutput(path, stdin, b.output) {
			return bothInputAndOutput(path)
		}
	}
	// An index may be rebuilt in the folder that it indexes, but must not take a document's place.
	if len(folders) == 0 || !holdsOtherData(ctx, b.output) {
		return nil
	}
	return input.Files(ctx, folders, func(path string) error {
		if input.SameFile(path, b.output) {
			return bothInputAndOutput(path)
		}
		return nil
	})
}

var collectionFileName = regexp.MustCompile(`^(manifest-[0-9]{16}|segment-[0-9a-f]{24}\.tinct)$`)

// belongsTo reports whether path leads to a manifest or segment in a collection's folder, or to a name for one.
func belongsTo(collection, path string) bool {
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(path)
		if collectionFileName.MatchString(name) && input.SameFile(folder+".", collection) {
			return true
		}
		target, err := os.Readlink(path)
		if err != nil {
			return false
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + target
		}
	}
	return false
}

func bothInputAndOutput(path string) error {
	return fmt.Errorf("%s is both an input and the output; choose another -o FILE", input.DisplayName(path))
}

// holdsOtherData reports whether path is a file that is neither empty nor an index, sound or damaged.
func holdsOtherData(ctx context.Context, path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return false
	}
	_, err = readInfo(ctx, location{name: path}, engine.Options{Buffered: true})
	return errors.Is(err, engine.ErrNotIndex)
}
