// Package web is what HTTP and S3 share: requests that are limited, watched and tried again, and a file that is
// read by ranges. No error of its making shows a URL's query or password.
package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/tinct/tinct/internal/fault"
)

// Limits are those of package remote.
type Limits struct {
	InFlight int
	Attempts int
	Stall    time.Duration
}

// Caller makes requests within some limits. It is safe for concurrent use.
type Caller struct {
	Limits
	slots chan struct{}
}

// NewCaller fills in the defaults.
func NewCaller(limits Limits) (*Caller, error) {
	if limits.InFlight < 0 || limits.Attempts < 0 || limits.Stall < 0 {
		return nil, fault.Invalid("no limit can be negative, but they are %+v", limits)
	}
	limits.InFlight = cmp.Or(limits.InFlight, 256)
	limits.Attempts = cmp.Or(limits.Attempts, 6)
	limits.Stall = cmp.Or(limits.Stall, 10*time.Second)
	return &Caller{limits, make(chan struct{}, limits.InFlight)}, nil
}

// Call runs attempt until it succeeds, or fails for a reason that will not pass. If ctx ends, that is the error.
func (c *Caller) Call(ctx context.Context, attempt func() error) error {
	for count := 1; ; count++ {
		err := c.inSlot(ctx, attempt)
		if err == nil {
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		failure, ok := errors.AsType[*Failure](err)
		if !ok || !failure.MayPass {
			return err
		}
		if count == c.Attempts {
			return fmt.Errorf("%w (attempt %d of %[2]d)", err, count)
		}
		select {
		case <-time.After(c.pause(count, failure.retryAfter)):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (c *Caller) inSlot(ctx context.Context, attempt func() error) error {
	select {
	case c.slots <- struct{}{}:
		defer func() { <-c.slots }()
		return attempt()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// pause starts at a hundredth of the stall limit and doubles up to that limit. Half of it is random, so that
// clients which failed together do not come back together.
func (c *Caller) pause(failures int, asked time.Duration) time.Duration {
	const firstShare, mostDoublings = 100, 6
	longest := c.Stall / firstShare << min(failures-1, mostDoublings)
	return min(asked+longest/2+rand.N(longest/2+1), c.Stall)
}
