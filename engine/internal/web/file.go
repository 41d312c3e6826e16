package web

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
)

// Get asks for a range, such as "bytes=0-4095", if the file has the ETag, which may be empty. A reply with a
// status from 300 on is a [*Failure]. The caller closes the body of any other.
type Get func(ctx context.Context, byteRange, etag string) (*http.Response, error)

// file is a device.Remote. Its first read, which must be from 0 and alone, pins the version that all others get.
type file struct {
	caller *Caller
	get    Get

	pinned bool
	size   int64
	etag   string
	start  []byte // the first bytes
}

// startSize reaches past the salt in an index's header, which differs from file to file.
const startSize = 64

// Size implements device.Remote.
func (f *file) Size() int64 { return f.size }

// CheckUnchanged implements device.Remote. An ETag can miss a change: nginx makes it of the second and the size.
func (f *file) CheckUnchanged(ctx context.Context) error {
	start := make([]byte, len(f.start))
	if _, err := f.ReadAt(ctx, start, 0); err != nil {
		return err
	}
	if !bytes.Equal(start, f.start) {
		return ErrReplaced
	}
	return nil
}

// ReadAt implements device.Device. After a cut it asks only for the rest.
func (f *file) ReadAt(ctx context.Context, buffer []byte, offset int64) (done int, err error) {
	isFirst := !f.pinned
	err = f.caller.Call(ctx, func() error {
		n, err := f.readOnce(ctx, buffer[done:], offset+int64(done))
		done += n
		return err
	})
	if isFirst {
		f.start = bytes.Clone(buffer[:min(done, startSize)])
	}
	if err == nil && done < len(buffer) {
		err = io.EOF
	}
	return done, err
}

// readOnce fills the buffer as far as the file goes.
func (f *file) readOnce(ctx context.Context, buffer []byte, offset int64) (int, error) {
	end := offset + int64(len(buffer))
	if f.pinned {
		end = min(end, f.size)
	}
	if end <= offset {
		return 0, nil
	}
	reply, err := f.get(ctx, fmt.Sprintf("bytes=%d-%d", offset, end-1), f.condition())
	if err != nil {
		return 0, f.explain(err)
	}
	defer func() { _ = reply.Body.Close() }()
	count, err := f.admit(reply, offset, end)
	if err != nil {
		return 0, err
	}
	n, err := io.ReadFull(reply.Body, buffer[:count])
	if err != nil {
		return n, &Failure{Text: fmt.Sprintf("the reply ended after %d of %d bytes: %v", n, count, err), Cause: causeOfCut(err), MayPass: true}
	}
	// A connection is kept only if the body was read to its end.
	if extra, _ := io.CopyN(io.Discard, reply.Body, 1); extra > 0 {
		return 0, &Failure{Text: "the reply is longer than the range that it names"}
	}
	return n, nil
}

func causeOfCut(err error) error {
	if failure, ok := errors.AsType[*Failure](err); ok {
		return failure.Cause
	}
	return io.ErrUnexpectedEOF
}

// condition is for If-Match, which no weak ETag ever meets.
func (f *file) condition() string {
	if strings.HasPrefix(f.etag, "W/") {
		return ""
	}
	return f.etag
}

// explain says what a refusal means for this file. No range of an empty file can be served, and that is no error.
func (f *file) explain(refusal error) error {
	status := StatusOf(refusal)
	switch {
	case !f.pinned && status == http.StatusRequestedRangeNotSatisfiable:
		f.pinned = true
		return nil
	case !f.pinned:
		return refusal
	case status == http.StatusPreconditionFailed, status == http.StatusRequestedRangeNotSatisfiable:
		return ErrReplaced
	case status == http.StatusNotFound:
		return fmt.Errorf("it was removed while it was open: %w", refusal)
	}
	return refusal
}

// admit checks that a reply has the bytes from offset up to end, or to the end of the file, and gives their number.
func (f *file) admit(reply *http.Response, offset, end int64) (count int64, err error) {
	etag := reply.Header.Get("ETag")
	if f.pinned && etag != "" && f.etag != "" && etag != f.etag {
		return 0, ErrReplaced
	}
	if !f.pinned && reply.StatusCode == http.StatusOK && reply.ContentLength == 0 {
		f.pinned = true
		return 0, nil
	}
	if reply.StatusCode != http.StatusPartialContent {
		return 0, fmt.Errorf("%w: it answered %d in place of 206", ErrNoRanges, reply.StatusCode)
	}
	if encoding := reply.Header.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		return 0, fmt.Errorf("%w: it compresses them", ErrNoRanges)
	}
	var first, last, size int64
	if _, err := fmt.Sscanf(reply.Header.Get("Content-Range"), "bytes %d-%d/%d", &first, &last, &size); err != nil {
		return 0, fmt.Errorf("%w: its Content-Range does not give the range and the file's size", ErrNoRanges)
	}
	if f.pinned && size != f.size {
		return 0, ErrReplaced
	}
	if first != offset || last < first || last != min(end, size)-1 {
		return 0, fmt.Errorf("%w: it sent bytes %d-%d in place of %d-%d", ErrNoRanges, first, last, offset, end-1)
	}
	if !f.pinned {
		f.pinned, f.size, f.etag = true, size, etag
	}
	return last + 1 - first, nil
}
