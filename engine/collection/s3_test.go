package collection

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/remote"
	"github.com/tinct/tinct/engine/s3"
	"github.com/tinct/tinct/internal/s3test"
)

func storeOn(t *testing.T, server *s3test.Server, options s3.Options) Store {
	bucket, err := s3.NewBucket(server.Client(), s3test.Bucket, options)
	noError(t, err)
	return bucket.Store("notes")
}

// shortPauses keeps retries quick.
var shortPauses = s3.Options{Limits: remote.Limits{Stall: time.Second, Attempts: 3}}

// machine opens the collection on a server, with a client of its own. It merges only when told to.
func machine(t *testing.T, server *s3test.Server, options s3.Options) *Collection {
	t.Helper()
	c, err := OpenIn(t.Context(), storeOn(t, server, options), Options{Memory: engine.MinBuildMemory})
	noError(t, err)
	t.Cleanup(func() { _ = c.Close() })
	return withoutMerges(c)
}

func serverWithCollection(t *testing.T, numbered bool) *s3test.Server {
	server := s3test.Start(t)
	c, err := CreateIn(t.Context(), storeOn(t, server, s3.Options{}), Schema{Kind: Text, Numbered: numbered}, Options{})
	noError(t, err)
	noError(t, c.Close())
	return server
}

var isCommit = s3test.Is("PutObject", manifestPrefix)

// before runs meanwhile before the first request that is chosen, and then lets a hook serve it.
func before(chosen func(*http.Request) bool, meanwhile func(), hook s3test.Hook) s3test.Hook {
	return s3test.When(chosen, s3test.Once(0, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		meanwhile()
		hook(w, r, next)
	}))
}

func serve(w http.ResponseWriter, r *http.Request, next http.Handler) { next.ServeHTTP(w, r) }

func TestOpeningTakesThreeRoundsAndAPrefixOne(t *testing.T) {
	const segments = 5
	server := serverWithCollection(t, false)
	writer := machine(t, server, s3.Options{})
	for i := range segments {
		noError(t, faultDocs{fmt.Sprint(i): "red", "x": "red"}.commit(writer, i))
	}
	noError(t, writer.Wait(t.Context()))
	// inOneRound holds some requests until all have come, so it would never end if one waited for another.
	inOneRound := func(served, count int) {
		var seen int
		var mu sync.Mutex
		all := make(chan struct{})
		server.TakeRequests()
		server.SetHook(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			mu.Lock()
			seen++
			number := seen
			mu.Unlock()
			if number == served+count {
				close(all)
			}
			if number > served {
				select {
				case <-all:
				case <-r.Context().Done():
				}
			}
			next.ServeHTTP(w, r)
		})
	}
	wantRequests := func(what string, want int) {
		if got := server.TakeRequests(); len(got) != want {
			t.Fatalf("%s took %v, want %d requests", what, got, want)
		}
	}
	inOneRound(2, 1+segments) // after a listing and the manifest, a second listing beside the segments
	reader := machine(t, server, s3.Options{})
	wantRequests("opening", 3+segments)
	s, err := reader.Snapshot()
	noError(t, err)
	inOneRound(0, segments)
	colors, _, err := s.Prefix(t.Context(), []byte("r"))
	noError(t, errors.Join(err, s.Close()))
	wantRequests("a prefix", segments)
	if colors.GetCardinality() != segments+1 {
		t.Errorf("the prefix gives %v", colors)
	}
	noError(t, reader.Refresh(t.Context()))
	wantRequests("a refresh", 1)
}

// wantChanges checks how many transactions a collection has had, which shows one that was made twice.
func wantChanges(t *testing.T, c *Collection, want int64) {
	t.Helper()
	noError(t, c.Refresh(t.Context()))
	if c.head.changes != want {
		t.Fatalf("there were %d changes, want %d", c.head.changes, want)
	}
}

func TestACommitGetsOverAFaultInAnyRequest(t *testing.T) {
	faults := map[string]s3test.Hook{
		"503": s3test.PassingFaults["503"], "reset": s3test.Reset, "lost reply": s3test.LoseReply, "cut body": s3test.CutBody, "repeated": s3test.Repeat,
	}
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for served, requests := 0, 1; served < requests; served++ {
				server := serverWithCollection(t, false)
				noError(t, faultDocs{"a": "red", "b": "red"}.commit(machine(t, server, s3.Options{}), 1))
				c := machine(t, server, shortPauses)
				server.TakeRequests()
				server.SetHook(s3test.Once(served, fault))
				noError(t, faultDocs{"a": "blue"}.commit(c, 2))
				requests = len(server.TakeRequests())
				server.SetHook(nil)
				wantChanges(t, c, 2)
				wantFaultDocs(t, c, faultDocs{"a": "blue", "b": "red"})
			}
		})
	}
}

func TestALostReplyMakesNoSecondCommit(t *testing.T) {
	for _, arrived := range []bool{true, false} {
		for _, rivalCommits := range []int{0, 1, remoteManifests + 1} {
			server := serverWithCollection(t, true)
			c, rival := machine(t, server, shortPauses), machine(t, server, s3.Options{})
			// The rival builds on the commit, or takes its number. With many commits it sweeps that number away too.
			server.SetHook(s3test.When(isCommit, s3test.Once(0, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
				defer func() {
					for i := range rivalCommits {
						if err := (faultDocs{}).commit(rival, i); err != nil {
							t.Error(err)
						}
					}
				}()
				if arrived {
					s3test.LoseReply(w, r, next)
				}
				s3test.Reset(w, r, next)
			})))
			noError(t, faultDocs{"1": "red"}.commit(c, 9))
			wantChanges(t, c, int64(1+rivalCommits))
			wantFaultDocs(t, rival, faultDocs{"1": "red"})
		}
	}
}

func TestAStalledCommitIsTriedAgain(t *testing.T) {
	server := serverWithCollection(t, true)
	c := machine(t, server, s3.Options{Limits: remote.Limits{Stall: 300 * time.Millisecond}})
	server.SetHook(s3test.When(isCommit, s3test.Once(0, s3test.Stall)))
	noError(t, faultDocs{"1": "red"}.commit(c, 1))
	wantChanges(t, c, 1)
}

func TestACommitWithoutAnAnswerIsUncertain(t *testing.T) {
	server := serverWithCollection(t, true)
	c := machine(t, server, shortPauses)
	server.SetHook(s3test.When(isCommit, s3test.Reset))
	if err := (faultDocs{"1": "red"}).commit(c, 1); !errors.Is(err, ErrUncertain) {
		t.Errorf("a PUT that may still arrive gives %v", err)
	}
	server.SetHook(s3test.When(isCommit, s3test.Status(http.StatusForbidden, "AccessDenied")))
	if err := (faultDocs{"1": "red"}).commit(c, 1); errors.Is(err, ErrUncertain) || !errors.Is(err, engine.ErrIO) {
		t.Errorf("a PUT that was refused gives %v", err)
	}
	wantFaultDocs(t, c, faultDocs{})
}

func TestAContextEndsACommitAndThoseWhoWaitForIt(t *testing.T) {
	server := serverWithCollection(t, true)
	c := machine(t, server, s3.Options{Limits: remote.Limits{Stall: time.Hour}})
	ctx, cancel := context.WithCancel(t.Context())
	server.SetHook(before(isCommit, func() {
		defer cancel()
		impatient, stop := context.WithTimeout(t.Context(), 10*time.Millisecond)
		defer stop()
		_, commitErr := c.Begin(impatient).Commit(nil)
		for _, err := range []error{commitErr, c.Refresh(impatient)} {
			if !errors.Is(err, context.DeadlineExceeded) || errors.Is(err, ErrUncertain) {
				t.Errorf("waiting gives %v", err)
			}
		}
	}, s3test.Stall))
	if _, err := c.Begin(ctx).Commit(nil); !errors.Is(err, context.Canceled) || !errors.Is(err, ErrUncertain) {
		t.Errorf("the commit gives %v", err)
	}
}

func TestAStoreWithoutConditionsIsOnlyRead(t *testing.T) {
	ignoring := s3test.Without("If-None-Match")
	refusing := s3test.When(s3test.Is("PutObject", ""), s3test.Status(http.StatusNotImplemented, "NotImplemented"))
	for _, hook := range []s3test.Hook{ignoring, refusing} {
		server, empty := serverWithCollection(t, true), s3test.Start(t)
		server.SetHook(hook)
		empty.SetHook(hook)
		c, keys := machine(t, server, s3.Options{}), server.Keys("")
		_, createErr := CreateIn(t.Context(), storeOn(t, empty, s3.Options{}), Schema{Kind: Text}, Options{})
		_, publishErr := c.Publish(t.Context(), storeOn(t, empty, s3.Options{}))
		for _, err := range []error{createErr, publishErr, faultDocs{"1": "red"}.commit(c, 1), faultDocs{}.commit(c, 1)} {
			if !errors.Is(err, s3.ErrNoConditions) || errors.Is(err, ErrUncertain) {
				t.Errorf("got %v", err)
			}
		}
		if !slices.Equal(server.Keys(""), keys) || slices.ContainsFunc(empty.Keys(""), func(key string) bool { return strings.Contains(key, manifestPrefix) }) {
			t.Errorf("it wrote %v and %v", server.Keys(""), empty.Keys(""))
		}
		wantFaultDocs(t, c, faultDocs{})
	}
}

func TestASlowReaderOpensBesideABusyWriter(t *testing.T) {
	server := serverWithCollection(t, true)
	writer := machine(t, server, s3.Options{})
	var writing atomic.Bool
	var commits atomic.Int64
	// A commit comes between each listing of the reader's and its read.
	server.SetHook(s3test.When(s3test.Is("GetObject", manifestPrefix), func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if commits.Load() < 10 && writing.CompareAndSwap(false, true) {
			commits.Add(1)
			if err := (faultDocs{}).commit(writer, 1); err != nil {
				t.Error(err)
			}
			writing.Store(false)
		}
		next.ServeHTTP(w, r)
	}))
	machine(t, server, s3.Options{})
	if commits.Load() != 2 {
		t.Errorf("the reader asked for %d manifests", commits.Load())
	}
}

func TestConcurrentMachinesLoseNoCommit(t *testing.T) {
	const machines, commits = 3, 6
	server := serverWithCollection(t, false)
	want := faultDocs{}
	var running sync.WaitGroup
	for i := range machines {
		c := machine(t, server, s3.Options{})
		c.merges.compactions = 0
		for j := range commits {
			want[fmt.Sprint(i, j)] = "red"
		}
		running.Go(func() {
			for j := range commits {
				if err := errors.Join(faultDocs{fmt.Sprint(i, j): "red"}.commit(c, j), c.Wait(t.Context())); err != nil {
					t.Error(err)
				}
			}
		})
	}
	running.Wait()
	reader := machine(t, server, s3.Options{})
	wantChanges(t, reader, machines*commits)
	wantFaultDocs(t, reader, want)
}
