package remote_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/remote"
	"github.com/tinct/tinct/internal/s3test"
)

func TestAnswersTakeFewRequests(t *testing.T) {
	eachWay(t, newCorpus(t, 1, 20_000), func(s served) {
		ix := s.mustOpen(engine.Options{}, remote.Limits{})
		counted := func(what string, want int64) {
			s.Helper()
			if got := int64(len(s.TakeRequests())); got != want {
				s.Fatalf("%s took %d requests, want %d", what, got, want)
			}
		}
		counted("opening", 1)
		rng := rand.New(rand.NewPCG(2, 0))
		for range 15 {
			a, b := randomWord(rng), randomWord(rng)
			got, _, err := ix.Prefix(s.Context(), []byte(a))
			noError(s.T, err)
			if !got.Equals(s.withPrefix(a)) {
				s.Fatalf("the prefix %s is wrong", a)
			}
			counted("a prefix", 1)

			stats, err := s.askRange(ix, min(a, b), max(a, b))
			noError(s.T, err)
			counted("a range", stats.Reads)
			if stats.Rounds > 5 {
				s.Errorf("a range took %d rounds", stats.Rounds)
			}

			rounds, requests := s.askTyped(ix, a[:1], b)
			counted("a typed search", requests)
			if rounds > 3 {
				s.Errorf("the top 10 with their names took %d rounds", rounds)
			}
		}
	})
}

// askTyped checks the top 10 of a word and a prefix, and their names.
func (s served) askTyped(ix *engine.Index, word, prefix string) (rounds, requests int64) {
	top, stats, err := ix.TopOf(s.Context(), engine.TypedQuery(word+" "+prefix), 10)
	noError(s.T, err)
	want := slices.Collect(roaring.Backward(roaring.And(s.between(word, word), s.withPrefix(prefix))))
	if !slices.Equal(top, want[:min(10, len(want))]) {
		s.Fatalf("the top of %s %s is %v", word, prefix, top)
	}
	names := ix.Names(s.Context(), slices.Values(top))
	for name := range names.All() {
		if string(name.Text) != fmt.Sprint(name.Color) {
			s.Fatalf("color %d is named %s", name.Color, name.Text)
		}
	}
	noError(s.T, names.Err())
	return stats.Rounds + names.Stats().Rounds, stats.Reads + names.Stats().Reads
}

// noBridges makes every gap dearer than a request.
var noBridges = engine.Options{Device: engine.Device{Request: time.Nanosecond, BytesPerSecond: 1}}

func TestConcurrentRequestsAreLimitedAndKeepTheirConnections(t *testing.T) {
	eachWay(t, newCorpus(t, 1, 10_000), func(s served) {
		const limit = 20 // more than the SDK keeps by default, and than a local round has
		ix := s.mustOpen(noBridges, remote.Limits{InFlight: limit})
		var queries []engine.Query
		for i := range 36 {
			queries = append(queries, engine.LookupQuery([]byte{byte('a' + i/6), byte('a' + i%6), 'c', 'c'}))
		}
		for pass := range 2 {
			// No request is served before the limit is reached, so a round that went one by one would never end.
			var inFlight atomic.Int64
			full := make(chan struct{})
			open := sync.OnceFunc(func() { close(full) })
			s.SetHook(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
				switch now := inFlight.Add(1); {
				case now == limit:
					time.AfterFunc(20*time.Millisecond, open) // time for one too many to come
				case now > limit:
					s.Errorf("%d requests are in flight", now)
				}
				select {
				case <-full:
				case <-r.Context().Done():
				}
				inFlight.Add(-1)
				next.ServeHTTP(w, r)
			})
			before := s.Connections()
			_, stats, err := ix.Batch(s.Context(), queries)
			noError(s.T, err)
			if stats.Reads <= limit {
				s.Fatalf("the batch has only %d requests", stats.Reads)
			}
			// Go drops a connection now and then when the machine is busy.
			if made := s.Connections() - before; pass == 1 && made >= limit/2 {
				s.Errorf("the second batch made %d new connections", made)
			}
		}
	})
}

func TestARedirectIsNotToldTheSignature(t *testing.T) {
	c := newCorpus(t, 1, 10)
	target, front := s3test.Start(t), s3test.Start(t)
	target.Put(key, c.file)
	target.SetHook(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Referer() != "" {
			t.Errorf("the target was told %s", r.Referer())
		}
		next.ServeHTTP(w, r)
	})
	front.SetHook(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		http.Redirect(w, r, target.URL+r.URL.Path, http.StatusFound)
	})
	s := served{T: t, Server: front, corpus: c}
	_, err := s.askRange(s.mustOpen(engine.Options{}, remote.Limits{}), "a", "c")
	noError(t, err)
}
