package system

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

// Flush writes out the files in dir, since only clean pages can be evicted.
func Flush(dir string) error { return eachFile(dir, (*os.File).Sync) }

// Evict drops the files in dir from the page cache, but for the pages that a process has mapped.
func Evict(dir string) error {
	return eachFile(dir, func(file *os.File) error { return unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED) })
}

func eachFile(dir string, visit func(*os.File) error) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		file, err := os.Open(filepath.Join(dir, entry.Name()))
		if err != nil {
			return err
		}
		if err := errors.Join(visit(file), file.Close()); err != nil {
			return fmt.Errorf("%s: %w", file.Name(), err)
		}
	}
	return nil
}

// Unmap lets go of the pages of this process's read-only mappings of the files in dir. From then
// on a miss reads one page, and not all of the device's read-ahead, which can be megabytes.
func Unmap(dir string) error {
	dir, err := Resolve(dir)
	if err != nil {
		return err
	}
	mappings, err := os.ReadFile("/proc/self/maps")
	if err != nil {
		return err
	}
	for line := range strings.Lines(string(mappings)) {
		if !strings.Contains(line, " r--s ") || !strings.Contains(line, " "+dir+"/") {
			continue
		}
		var start, end uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &start, &end); err != nil {
			return fmt.Errorf("mapping %q: %w", line, err)
		}
		for _, advice := range []uintptr{unix.MADV_RANDOM, unix.MADV_DONTNEED} {
			if _, _, errno := unix.Syscall(unix.SYS_MADVISE, start, end-start, advice); errno != 0 {
				return fmt.Errorf("madvise on %q: %w", line, errno)
			}
		}
	}
	return nil
}
