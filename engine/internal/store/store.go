// Package store is all that a collection needs of the place where it is kept.
package store

import (
	"context"

	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/pager"
)

// Fill writes a file's bytes in order.
type Fill func(write func([]byte) error) error

// Store has files that never change, under names without a slash. It is safe for concurrent use, by any number
// of processes. Its errors match fs.ErrExist and fs.ErrNotExist where those apply.
type Store interface {
	// Create makes a file unless one has the name. Nobody sees a part of it, even after a power cut. The file is
	// held until release is called, or its process ends. After an error it may be there or not.
	Create(ctx context.Context, name string, fill Fill) (release func(), err error)
	// Sync makes all that was created and removed so far survive a power cut.
	Sync(ctx context.Context) error
	// IsHeld reports whether a file's creator may still be about to commit it.
	IsHeld(ctx context.Context, name string) bool
	// Remove succeeds if there is no such file. In a folder, who has the file open can go on reading it.
	Remove(ctx context.Context, name string) error

	// List gives the names that start with a prefix.
	List(ctx context.Context, prefix string) ([]string, error)
	Read(ctx context.Context, name string) ([]byte, error)
	Open(ctx context.Context, name string, options pager.Options) (*pager.File, error)
	// Path is what messages call a file, or with no name the store.
	Path(name string) string
}

// TempPrefix starts the names of files that are never read again once their creator has ended.
const TempPrefix = scratch.TempMark
