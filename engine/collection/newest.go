package collection

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/tinct/tinct/engine"
)

// highestNumber is that of the manifests in one listing, or 0.
func (c *Collection) highestNumber(ctx context.Context) (int64, error) {
	names, err := c.store.List(ctx, manifestPrefix)
	return newestOf(names), err
}

// readNewest gives a commit that was the last one at some time during the call.
func (c *Collection) readNewest(ctx context.Context) (manifest, error) {
	number, err := c.highestNumber(ctx)
	if err != nil {
		return manifest{}, err
	}
	m, err := c.readHighest(ctx, number)
	if err != nil {
		return manifest{}, err
	}
	return c.settle(ctx, m)
}

// settle gives m if it is a commit, and else a later one that is. Between a listing and a read, a stalled writer may
// have used the number again. So a manifest counts if it is still the highest after it was read, or if a later one
// descends from it.
func (c *Collection) settle(ctx context.Context, m manifest) (manifest, error) {
	for {
		number, err := c.highestNumber(ctx)
		if err != nil || number == m.number {
			return m, err
		}
		later, err := c.readHighest(ctx, number)
		if err != nil || later.descendsFrom(m) {
			return m, err
		}
		m = later
	}
}

// descendsFrom reports whether m is an earlier manifest or is known to have been built on it.
func (m manifest) descendsFrom(earlier manifest) bool {
	return m.number >= earlier.number && bytes.Equal(m.idOf(earlier.number), earlier.idOf(earlier.number))
}

// isNewest reports whether no commit had followed a manifest when the call began. A listing can miss both a later
// manifest and the one that replaces it. But sweeps remove the oldest first, so this one is then gone as well.
func (c *Collection) isNewest(ctx context.Context, m manifest) (bool, error) {
	number, err := c.highestNumber(ctx)
	if err != nil || number != m.number {
		return false, err
	}
	data, err := c.store.Read(ctx, manifestName(m.number))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	// The lineage ends with the manifest's own random id.
	return bytes.Contains(data, m.lineage), err
}

// readHighest reads the manifest that a listing gave as the highest. It lists again if a later commit has taken
// that away.
func (c *Collection) readHighest(ctx context.Context, number int64) (manifest, error) {
	// A listing is not atomic, and can miss both a manifest and the one that replaces it.
	const mostMisses = 3
	var vanished int64
	for misses := 0; ctx.Err() == nil; {
		switch {
		case number <= vanished && misses < mostMisses:
			misses++
		case number == 0:
			return manifest{}, c.noManifest(ctx)
		default:
			m, err := c.readManifest(ctx, number)
			if !errors.Is(err, fs.ErrNotExist) || number <= vanished {
				return m, err
			}
			vanished = number
		}
		var err error
		number, err = c.highestNumber(ctx)
		if err != nil {
			return manifest{}, err
		}
	}
	return manifest{}, ctx.Err()
}

func (c *Collection) readManifest(ctx context.Context, number int64) (manifest, error) {
	name := manifestName(number)
	data, err := c.store.Read(ctx, name)
	if err != nil {
		return manifest{}, err
	}
	return decodeManifest(c.store.Path(name), number, data)
}

func (c *Collection) noManifest(ctx context.Context) error {
	none := fmt.Errorf("%s: %w, nor a collection: it has no file manifest-*", c.store.Path(""), engine.ErrNotIndex)
	if c.remote != nil {
		return none // segments alone are what an interrupted Publish leaves
	}
	names, err := c.store.List(ctx, segmentPrefix)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(names, segmentPattern.MatchString) {
		return c.damaged("manifest-*", "the collection has segments, but its manifest is missing")
	}
	return none
}
