package collection

import (
	"context"
	"errors"

	"github.com/tinct/tinct/internal/fault"
)

// Compact merges the collection into one segment with nothing deleted, apart from what is committed meanwhile.
// Commits and queries go on beside it.
func (c *Collection) Compact(ctx context.Context) error {
	if ctx == nil {
		return fault.ErrNilContext
	}
	if err := c.beginCompaction(); err != nil {
		return err
	}
	defer c.endCompaction()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(c.merges.ctx, cancel)()
	err := c.compact(ctx)
	if err != nil && c.isClosed() {
		return errClosed
	}
	return err
}

func (c *Collection) compact(ctx context.Context) error {
	if err := c.awaitJobs(ctx); err != nil {
		return err
	}
	for lost := 0; lost < mostAttempts; {
		done, err := c.mergeSmallest(ctx)
		switch {
		case errors.Is(err, errStale):
			lost++
		case err != nil:
			return err
		case done:
			c.tidy(ctx)
			return nil
		}
	}
	return ErrConflict
}

// mergeSmallest merges as many segments as one merge takes, and reports whether that was all of them.
func (c *Collection) mergeSmallest(ctx context.Context) (all bool, err error) {
	if err := c.Refresh(ctx); err != nil {
		return false, err
	}
	head, err := c.acquire()
	if err != nil {
		return false, err
	}
	defer c.release(head.view.Parts...)
	weights := weigh(head.view.Parts)
	if len(weights) == 0 || head.view.IsOneFile() {
		return true, nil
	}
	inputs, _ := partsOf(weights[:min(len(weights), mostInputs)])
	return len(inputs) == len(weights), c.merge(ctx, inputs, mergeShare/mostMerges)
}

func (c *Collection) beginCompaction() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return errClosed
	}
	c.merges.compactions++
	c.merges.running.Add(1)
	return nil
}

func (c *Collection) endCompaction() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.merges.compactions--
	c.merges.running.Done()
	c.startDue()
}
