package corpus

import (
	"archive/tar"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const linuxPackage = "linux-source-6.1"

// linuxSource makes a document of each regular file of the kernel's source, in the archive's order.
func linuxSource(ctx context.Context, add addFunc) error {
	return withPackage(ctx, linuxPackage, func(root string) error {
		archive := filepath.Join(root, "usr/src", linuxPackage+".tar.xz")
		xz := exec.CommandContext(ctx, "xz", "--decompress", "--stdout", archive)
		xz.Stderr = os.Stderr
		stream, err := xz.StdoutPipe()
		if err != nil {
			return err
		}
		if err := xz.Start(); err != nil {
			return err
		}
		return errors.Join(archivedFiles(stream, add), stream.Close(), xz.Wait())
	})
}

func archivedFiles(stream io.Reader, add addFunc) error {
	archive := tar.NewReader(stream)
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			// Padding follows the last file, and xz fails if nobody takes it.
			_, err = io.Copy(io.Discard, stream)
			return err
		}
		if err != nil {
			return err
		}
		if header.Typeflag == tar.TypeReg {
			if err := add(strings.TrimPrefix(header.Name, linuxPackage+"/"), archive); err != nil {
				return err
			}
		}
	}
}
