// Package scratch owns the files of one build: its temp files, and the atomic step that
// publishes the result.
package scratch

import (
	"context"
	"io"
	"os"
	"sync"

	"github.com/tinct/tinct/internal/fault"
)

// DefaultMemory is what a build may hold before it needs temp files, unless it is given a budget.
const DefaultMemory = 256 << 20

// Space hands out temp files and remembers the first failure of any of them, so that code
// which only appends need not check each write. It is safe for concurrent use.
type Space struct {
	fs       FS
	target   string
	tempStem string

	mu    sync.Mutex
	files map[File]bool // open temp files; true while one still has a name
	err   error
}

// New prepares a build of target, with temp files in tempDir or else beside the target.
// It fails now, rather than after the input is read, if either place cannot be written.
func New(fs FS, target, tempDir string) (*Space, error) {
	target, err := findTarget(target)
	if err != nil {
		return nil, err
	}
	dirs := []string{directoryOf(target)}
	if tempDir != "" {
		dir, err := Absolute(tempDir)
		if err != nil {
			return nil, fault.IO("find "+tempDir, err)
		}
		dirs = append(dirs, dir)
	}
	s := &Space{fs: fs, target: target, files: map[File]bool{}}
	for _, dir := range dirs {
		s.tempStem = tempStem(dir, target)
		sweep(s.tempStem)
		if probe := s.create(); probe != nil {
			s.release(probe)
		}
	}
	return s, s.err
}

// Temporary gives a space for temp files alone, whose paths start with stem. It cannot Publish.
func Temporary(stem string) *Space { return &Space{fs: OS{}, tempStem: stem, files: map[File]bool{}} }

// Err is the reason to stop the build, if there is one: a failed temp file, or ctx's end.
func (s *Space) Err(ctx context.Context) error {
	if err := s.failure(); err != nil {
		return err
	}
	return ctx.Err()
}

func (s *Space) failure() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

func (s *Space) fail(doing string, cause error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err == nil {
		s.err = fault.IO(doing, cause)
	}
	return s.err
}

// create returns nil after a failure.
func (s *Space) create() File {
	file, err := s.fs.Create(s.tempStem)
	if err != nil {
		_ = s.fail("create a temp file in "+directoryOf(s.tempStem), err)
		return nil
	}
	// A file without a name disappears even if the process is killed.
	named := os.Remove(file.Name()) != nil
	s.mu.Lock()
	defer s.mu.Unlock()
	s.files[file] = named
	return file
}

func (s *Space) release(file File) {
	s.mu.Lock()
	named, open := s.files[file]
	delete(s.files, file)
	s.mu.Unlock()
	if open {
		_ = file.Close() // its contents are no longer wanted
	}
	if named {
		_ = os.Remove(file.Name())
	}
}

// Close removes every temp file. No spool may be in use.
func (s *Space) Close() {
	for file := range s.files {
		s.release(file)
	}
}

// Publish replaces the target with what fill writes. Until the file is whole and on the
// device, and after any failure before that, the target stays as it was.
func (s *Space) Publish(ctx context.Context, fill func(write func([]byte) error) error) error {
	dir := directoryOf(s.target)
	file, err := s.fs.Create(tempStem(dir, s.target))
	if err != nil {
		return s.fail("create a temp file in "+dir, err)
	}
	if err := s.writeWhole(ctx, file, fill); err != nil {
		_ = file.Close()
		_ = os.Remove(file.Name())
		return err
	}
	if err := s.fs.Replace(file, s.target); err != nil {
		_ = os.Remove(file.Name())
		return s.fail("replace "+s.target, err)
	}
	if err := s.fs.SyncDir(dir); err != nil {
		return s.fail("the new "+s.target+" is in place but may not survive a crash: sync its directory", err)
	}
	return nil
}

// writeWhole puts what fill writes into file, and onto the device.
func (s *Space) writeWhole(ctx context.Context, file File, fill func(write func([]byte) error) error) error {
	var size int64
	err := fill(func(data []byte) error {
		if err := writeAll(file, data, size); err != nil {
			return s.fail("write "+s.target, err)
		}
		size += int64(len(data))
		return s.Err(ctx)
	})
	if err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return s.fail("sync "+s.target, err)
	}
	return s.Err(ctx)
}

func writeAll(file File, data []byte, offset int64) error {
	n, err := file.WriteAt(data, offset)
	if err == nil && n < len(data) {
		return io.ErrShortWrite
	}
	return err
}
