// Package collection is an index that takes updates: documents, pairs or points are added, replaced and deleted
// in atomic commits.
//
// [Create] or [Open] a collection, [Collection.Begin] a transaction, change it and [Tx.Commit]. A [Snapshot] is one
// commit, and answers every query as an [engine.Index] does.
//
// A collection is a folder of index files that never change, its segments, and a manifest that lists them with what
// is deleted in each. Any number of processes may read and write it at once. Segments are merged in the background.
// [CreateIn], [OpenIn] and [Collection.Publish] do the same on object storage.
//
// Errors match those of package engine, or [ErrConflict] or [ErrUncertain].
package collection

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/engine/internal/store"
	"github.com/tinct/tinct/internal/blockcache"
)

var (
	// ErrConflict means that other writers won every race for a commit or, on object storage, that they swept away
	// the segments of a transaction that outlasted the grace period. Nothing was committed.
	ErrConflict = errors.New("other writers were in the way")
	// ErrUncertain means that storage failed, or on object storage that the context ended, at the very step that
	// commits. The commit is there whole or not at all; to find out which, commit an empty transaction with a nil
	// note, which settles a request that is still under way, and read [Snapshot.Note].
	ErrUncertain = errors.New("the commit may or may not have been made")

	errClosed = fmt.Errorf("the collection is %w", engine.ErrClosed)
)

// Options configures an open collection. The zero value is a good default, with no cache.
type Options struct {
	// Read is for queries. All segments share its cache and its resident memory, but a zero Resident means up to
	// 1 MiB for each. On object storage a zero Device means [engine.Remote].
	Read engine.Options
	// Memory is the budget M in bytes for one transaction and the merges beside it, 256 MiB if zero.
	Memory int64
	// TempDir is the directory for temp files. By default they go in the collection's folder, or the system's
	// if that is on object storage.
	TempDir string
	// Progress, if set, hears of the stages of commits and merges. It may be called from any goroutine, though
	// never from two at once, and must not use the collection.
	Progress func(stage string, done, total int64)
}

// Collection is an open collection. It is safe for concurrent use.
type Collection struct {
	store    store.Store
	remote   store.Remote // the same store, or nil if it is a folder
	options  Options
	template *engine.Index // empty, and built as every segment is
	schema   *segment.Schema
	cache    *blockcache.Cache // nil when there is none
	written  atomic.Int64

	committing turn       // lets one transaction commit at a time, so that none has to start over for another
	advancing  turn       // held while head moves on
	expiring   turn       // held while segments are removed from a remote store
	reporting  sync.Mutex // held during Progress

	mu         sync.Mutex
	head       version
	users      map[*segment.File]int // the head, snapshots, transactions and merges
	merges     merger
	closed     bool
	nextExpiry time.Time // before which this process does not look for segments to remove
}

// version is a commit with its segments open.
type version struct {
	manifest // without its segments, which view has
	view     *segment.View
}

// Written is the number of bytes of segments and manifests that this value has written.
func (c *Collection) Written() int64 { return c.written.Load() }

// Close stops the merges under way, which loses nothing; call [Collection.Wait] first to let them finish.
// Transactions that have not committed fail. Open snapshots go on answering, without the cache.
func (c *Collection) Close() error {
	c.mu.Lock()
	wasClosed := c.closed
	c.closed = true
	c.mu.Unlock()
	if wasClosed {
		return nil
	}
	c.merges.cancel()
	c.merges.running.Wait()
	_ = c.advancing.take(context.Background()) // which never ends
	defer c.advancing.give()
	c.release(c.head.view.Parts...)
	if c.cache != nil {
		c.cache.Close()
	}
	return nil
}
