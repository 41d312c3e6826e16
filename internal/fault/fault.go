// Package fault holds the kinds of error that every layer reports and engine exports.
package fault

import (
	"errors"
	"fmt"
	"strconv"
)

// The kinds. Each error of the library matches one under errors.Is, or is a context's error.
var (
	ErrCorrupt  = errors.New("damaged index")
	ErrNotIndex = errors.New("not a tinct index")
	ErrVersion  = errors.New("unsupported format version")
	ErrIO       = errors.New("I/O error")
	ErrInvalid  = errors.New("invalid argument")
	ErrNotBuilt = errors.New("the index was not built for this query")
	ErrClosed   = errors.New("already closed")
)

// ErrNilContext is an ErrInvalid.
var ErrNilContext = Invalid("the context is nil")

// CorruptError is an ErrCorrupt with its place.
type CorruptError struct {
	Path   string // the file's name; empty behind an io.ReaderAt
	Block  int64  // the block's number in the file, from 0
	Reason string
}

func (e *CorruptError) Error() string {
	return At(e.Path, fmt.Errorf("%w: block %d: %s", ErrCorrupt, e.Block, e.Reason)).Error()
}

func (e *CorruptError) Unwrap() error { return ErrCorrupt }

// NotBuiltError is an ErrNotBuilt with its remedy.
type NotBuiltError struct {
	Option string // the build option that was missing; empty if no option would have helped
	Reason string
}

func (e *NotBuiltError) Error() string {
	if e.Option == "" {
		return fmt.Sprintf("%v: %s", ErrNotBuilt, e.Reason)
	}
	return fmt.Sprintf("%v: %s; rebuild it with BuildOptions.%s", ErrNotBuilt, e.Reason, e.Option)
}

func (e *NotBuiltError) Unwrap() error { return ErrNotBuilt }

// At leads err with a file's name, if there is one.
func At(path string, err error) error {
	if path == "" {
		return err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// IO marks a failed system call, and keeps its cause for errors.Is.
func IO(doing string, cause error) error {
	return fmt.Errorf("%w: %s: %w", ErrIO, doing, cause)
}

// Invalid reports a bad argument or input.
func Invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

// Excerpt quotes the start of a value for a message.
func Excerpt(value string) string {
	const longest = 40
	if quoted := fmt.Sprintf("%.*q", longest, value); quoted != strconv.Quote(value) {
		return quoted + "…"
	}
	return strconv.Quote(value)
}
