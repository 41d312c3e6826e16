//go:build unix

package input

import (
	"errors"
	"os"
	"slices"
	"testing"

	"golang.org/x/sys/unix"
)

func TestLinksAndFIFOsDoNoHarm(t *testing.T) {
	enterFolder(t, map[string]string{"file": "text"})
	err := errors.Join(os.Symlink("file", "link"), os.Symlink(".", "loop"), os.Symlink("self", "self"),
		unix.Mkfifo("fifo", 0o600), os.Symlink("fifo", "to-fifo"))
	if err != nil {
		t.Fatal(err)
	}
	documents, warnings := readFolder(t)
	if want := []string{"file=text", "link=text"}; !slices.Equal(documents, want) {
		t.Errorf("got %q, want %q", documents, want)
	}
	if want := []string{"skipped 1 unreadable file (self), 1 folder link (loop), 2 special files (first fifo)"}; !slices.Equal(warnings, want) {
		t.Errorf("warned %q, want %q", warnings, want)
	}
	if size := TotalSize(t.Context(), []string{".", "file"}); size != 12 {
		t.Errorf("total size %d, want 12", size)
	}
}
