package store

import (
	"context"
	"errors"
	"time"

	"github.com/tinct/tinct/pager"
)

// Remote is a store behind a network. Each call takes a round trip, and may be cut off with its outcome unknown.
// It cannot tell who holds a file or has it open, and a file that is removed is gone for everyone.
type Remote interface {
	Store
	// Grace is how long a file must stay once nothing new can need it.
	Grace() time.Duration
	// Created is List with the time at which each file was made.
	Created(ctx context.Context, prefix string) (map[string]time.Time, error)
	// Send is Create for a copy of a file. After an interruption it sends only what is missing.
	Send(ctx context.Context, name string, file *pager.File) (sent int64, err error)
}

// Handle is a Remote as programs hold it. It shows no methods, so that those can change.
type Handle struct{ remote Remote }

// HandleOf wraps a store.
func HandleOf(remote Remote) Handle { return Handle{remote} }

// Of is nil for the zero Handle.
func Of(handle Handle) Remote { return handle.remote }

type unanswered struct{ error }

func (u unanswered) Unwrap() error { return u.error }

// Unanswered marks the error of a Create that sent a request and heard no clear answer. That request may have made
// the file, or may yet. So fs.ErrExist may be about the caller's own file.
func Unanswered(err error) error { return unanswered{err} }

// IsUnanswered reports whether an error has that mark.
func IsUnanswered(err error) bool { return errors.As(err, new(unanswered)) }
