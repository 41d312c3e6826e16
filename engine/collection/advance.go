package collection

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"time"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/engine/internal/store"
)

var (
	// errStale means that a change cannot be put on top of what others have committed.
	errStale = errors.New("the collection has moved on")
	// errLost means that another writer has taken a manifest's number.
	errLost = errors.New("another writer has committed first")
)

// A change edits a copy of the head's manifest, and gives the parts that follow the head's.
type change func(m *manifest, parts []*segment.Part) ([]*segment.Part, error)

// mostAttempts is how many races a writer loses before it gives up.
const mostAttempts = 200

// repeatWhile makes attempts for as long as they end with a certain error. The pauses between them are random and
// grow with the time that an attempt takes, which keeps writers from colliding again and again.
func repeatWhile(ctx context.Context, lost error, attempt func() error) error {
	const longestPause = 4 // in attempts
	for count := range mostAttempts {
		start := time.Now()
		if err := attempt(); !errors.Is(err, lost) {
			return err
		}
		select {
		case <-time.After(rand.N(time.Since(start)*time.Duration(min(count, longestPause)) + 1)):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return ErrConflict
}

// advance commits a change on top of the last commit, whoever made that, and gives its number. The change may
// add the fresh segments.
func (c *Collection) advance(ctx context.Context, fresh []*pending, edit change) (number int64, err error) {
	if err := c.advancing.take(ctx); err != nil {
		return 0, err
	}
	defer c.advancing.give()
	// The new segments must survive before a manifest names them.
	if err := c.store.Sync(ctx); err != nil {
		return 0, err
	}
	err = repeatWhile(ctx, errLost, func() error { return c.advanceOnce(ctx, fresh, edit) })
	if err != nil {
		return 0, err
	}
	c.sweep(ctx)
	return c.head.number, nil
}

func (c *Collection) advanceOnce(ctx context.Context, fresh []*pending, edit change) error {
	if err := c.refreshToWrite(ctx); err != nil {
		return err
	}
	m := c.head.next()
	parts, err := edit(&m, c.head.view.Parts)
	if err != nil {
		return err
	}
	if err := c.checkSpared(ctx, fresh); err != nil {
		return err
	}
	m.segments = listOf(parts)
	if err := c.race(ctx, m); err != nil {
		return err
	}
	c.install(m, parts)
	return nil
}

// refreshToWrite is refresh, since a head that is out of date would only lose the race. It also reads the head's
// manifest back: a listing cannot tell if another collection with the same number has taken this one's place.
func (c *Collection) refreshToWrite(ctx context.Context) error {
	old := c.head.manifest
	var stored []byte
	var refreshErr, readErr error
	c.both(
		func() { stored, readErr = c.store.Read(ctx, manifestName(old.number)) },
		func() { refreshErr = c.refresh(ctx) },
	)
	switch {
	case refreshErr != nil || c.head.number > old.number:
		return refreshErr
	case readErr != nil && !errors.Is(readErr, fs.ErrNotExist):
		return readErr
	case bytes.Contains(stored, old.lineage):
		return nil
	}
	// A later commit may have swept it away just now.
	newest, err := c.readNewest(ctx)
	if err != nil {
		return err
	}
	return c.follow(ctx, newest)
}

func listOf(parts []*segment.Part) (segments []listed) {
	for _, p := range parts {
		segments = append(segments, listed{p.Name(), p.Deleted})
	}
	return segments
}

// race creates a manifest unless its number is taken, which is errLost. After nil it counts and will survive.
func (c *Collection) race(ctx context.Context, m manifest) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	// From here on, stopping leaves the outcome unknown.
	ctx = c.toTheEnd(ctx)
	release, createErr := c.create(ctx, manifestName(m.number), func(write func([]byte) error) error { return write(m.encode()) })
	if createErr == nil {
		release()
	}
	// A server that has refused has not made the file. But one that finds it there may have had the request twice.
	if createErr != nil && c.remote != nil && !store.IsUnanswered(createErr) && !errors.Is(createErr, fs.ErrExist) {
		return createErr
	}
	won, err := c.confirm(ctx, m, createErr)
	if won {
		err = c.store.Sync(ctx)
	}
	switch {
	case err != nil:
		return fmt.Errorf("%w: %w", ErrUncertain, err)
	case won:
		return nil
	case createErr == nil || store.IsUnanswered(createErr) || errors.Is(createErr, fs.ErrExist):
		return errLost
	}
	return createErr
}

// confirm reads back whether a manifest is part of the collection's history. Its creation says too little: one that
// failed may have happened, and one that succeeded may have used a number that was long since swept away.
func (c *Collection) confirm(ctx context.Context, m manifest, createErr error) (won bool, err error) {
	if createErr == nil {
		if isNewest, err := c.isNewest(ctx, m); isNewest || err != nil {
			return err == nil, err
		}
	}
	newest, err := c.readNewest(ctx)
	if createErr != nil && m.number == 1 && errors.Is(err, engine.ErrNotIndex) {
		err = nil
	}
	isUnanswered := store.IsUnanswered(createErr)
	wasRefused := errors.Is(createErr, fs.ErrExist) && !isUnanswered
	switch {
	case err != nil:
		return false, err
	case newest.number < m.number && createErr == nil:
		return false, c.damaged(manifestName(m.number), "the manifest is missing")
	case newest.number < m.number && isUnanswered:
		return false, createErr // the request may still arrive
	case newest.number < m.number:
		return false, nil
	case newest.idOf(m.number) == nil && !wasRefused:
		return false, fmt.Errorf("%w: %d commits of others have passed since", engine.ErrIO, newest.number-m.number)
	}
	return newest.descendsFrom(m), nil
}

// create is the store's, and counts the bytes.
func (c *Collection) create(ctx context.Context, name string, fill store.Fill) (release func(), err error) {
	return c.store.Create(ctx, name, func(write func([]byte) error) error {
		return fill(func(data []byte) error {
			c.written.Add(int64(len(data)))
			return write(data)
		})
	})
}
