package tinct

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/tinct/tinct/bench/internal/text"
)

func (s *searcher) Profile(ctx context.Context, queries []text.Query, span time.Duration) (text.Profile, error) {
	info := s.index.Info()
	profile := text.Profile{IOMode: info.IOMode}
	for _, section := range info.Sections {
		if strings.HasPrefix(section.Name, "name") {
			profile.NameBytes += section.Bytes
		}
	}
	// Converted beforehand, so that the allocations counted are all the engine's.
	prefixes := make([][]byte, len(queries))
	for i, query := range queries {
		prefixes[i] = []byte(query.Prefix)
	}
	one, oneErr := s.load(ctx, prefixes, 1, span)
	two, twoErr := s.load(ctx, prefixes, 2, span)
	profile.AllocationsPerQuery = float64(one.allocations) / float64(one.queries)
	profile.OneClient, profile.TwoClients = one.rate(), two.rate()
	return profile, errors.Join(oneErr, twoErr)
}

type load struct {
	queries     int
	allocations uint64
	elapsed     time.Duration
}

func (l load) rate() float64 { return float64(l.queries) / l.elapsed.Seconds() }

// load has each client make whole passes over the prefixes for at least span. The clients start at
// different places, or they would share each other's reads.
func (s *searcher) load(ctx context.Context, prefixes [][]byte, clients int, span time.Duration) (load, error) {
	passes, errs := make([]int, clients), make([]error, clients)
	var before, after runtime.MemStats
	var running sync.WaitGroup
	runtime.ReadMemStats(&before)
	start := time.Now()
	for client := range clients {
		running.Go(func() {
			first := client * len(prefixes) / clients
			for ; passes[client] == 0 || time.Since(start) < span; passes[client]++ {
				for i := range prefixes {
					if _, _, err := s.index.Prefix(ctx, prefixes[(first+i)%len(prefixes)]); err != nil {
						errs[client] = err
						return
					}
				}
			}
		})
	}
	running.Wait()
	result := load{elapsed: time.Since(start)}
	runtime.ReadMemStats(&after)
	result.allocations = after.Mallocs - before.Mallocs
	for _, count := range passes {
		result.queries += count * len(prefixes)
	}
	return result, errors.Join(errs...)
}
