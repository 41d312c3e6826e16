package collection

import (
	"context"
	"errors"
	"regexp"
	"slices"

	"github.com/tinct/tinct/engine/internal/segment"
	"github.com/tinct/tinct/engine/internal/store"
)

var tempPattern = regexp.MustCompile(`^` + regexp.QuoteMeta(store.TempPrefix) + `[A-Z2-7]{12}$`)

// remoteManifests stay on a remote store. They fit one page of a listing.
const remoteManifests = 16

// sweep removes the files that nothing needs. It needs the turn for advancing, and a head that has been synced.
// It is housekeeping: what it misses, the next one finds. On a remote store it leaves the segments to expire.
func (c *Collection) sweep(ctx context.Context) {
	ctx = c.toTheEnd(ctx)
	prefix, oldestKept := "", c.head.number
	if c.remote != nil {
		// A distant reader must find the manifest that it has listed, however fast others commit.
		prefix, oldestKept = manifestPrefix, c.head.number-remoteManifests+1
	}
	names, err := c.store.List(ctx, prefix)
	if err != nil || newestOf(names) < c.head.number {
		return
	}
	slices.Sort(names) // isNewest counts on the oldest manifest going first
	var unlisted []string
	for _, name := range names {
		number := manifestNumber(name)
		switch {
		case 0 < number && number < oldestKept || tempPattern.MatchString(name):
			if err := c.store.Remove(ctx, name); err != nil {
				if ctx.Err() == nil {
					c.noteFailure(err)
				}
				return
			}
		case segmentPattern.MatchString(name) && indexOf(c.head.view.Parts, name) < 0 && !c.store.IsHeld(ctx, name):
			unlisted = append(unlisted, name)
		}
	}
	if len(unlisted) == 0 {
		return
	}
	// Their writers had let go before this listing. So if it shows no later commit, none will ever name them.
	if isNewest, err := c.isNewest(ctx, c.head.manifest); err != nil || !isNewest {
		return
	}
	for _, name := range unlisted {
		_ = c.store.Remove(ctx, name)
	}
}

// tidy is sweep for when there is nothing to commit.
func (c *Collection) tidy(ctx context.Context) {
	ctx = c.toTheEnd(ctx)
	if c.advancing.take(ctx) != nil {
		return
	}
	defer c.advancing.give()
	// What Close has cut short is swept too, by the head that it left.
	err := c.refresh(ctx)
	if (err == nil || errors.Is(err, errClosed)) && c.store.Sync(ctx) == nil {
		c.sweep(ctx)
	}
}

func indexOf(parts []*segment.Part, name string) int {
	return slices.IndexFunc(parts, func(p *segment.Part) bool { return p.Name() == name })
}
