package collection

import (
	"errors"
	"net/http"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/s3"
	"github.com/tinct/tinct/internal/s3test"
)

func localCollection(t *testing.T, numbered bool) *Collection {
	return withoutMerges(mustOpenFaulty(t, newFaultCollection(t, numbered)))
}

func mustPublish(t *testing.T, c *Collection, server *s3test.Server) (sent int64) {
	t.Helper()
	sent, err := c.Publish(t.Context(), storeOn(t, server, s3.Options{}))
	noError(t, err)
	return sent
}

func TestAnInterruptedPublishLeavesTheOldStateAndGoesOn(t *testing.T) {
	old, changes := faultDocs{"a": "red", "b": "red"}, []faultDocs{{"c": "blue"}, {"a": "", "d": "green"}, {"b": "blue"}}
	// The writes are the probe, three segments and the manifest.
	for allowed := range int64(5) {
		server, c := s3test.Start(t), localCollection(t, false)
		noError(t, old.commit(c, 1))
		mustPublish(t, c, server)
		reader, want := machine(t, server, s3.Options{}), old
		for _, change := range changes {
			noError(t, change.commit(c, 2))
			want = want.with(change)
		}
		var writes atomic.Int64
		isTooLate := func(r *http.Request) bool { return r.Method == http.MethodPut && writes.Add(1) > allowed }
		server.SetHook(s3test.When(isTooLate, s3test.Status(http.StatusForbidden, "AccessDenied")))
		if _, err := c.Publish(t.Context(), storeOn(t, server, s3.Options{})); err == nil {
			t.Fatalf("%d writes were enough", allowed)
		}
		server.SetHook(nil)
		wantFaultDocs(t, reader, old)

		var missing int64
		for _, p := range c.head.view.Parts {
			if server.Get("notes/"+p.Name()) == nil {
				missing += p.Bytes()
			}
		}
		sent := mustPublish(t, c, server)
		wantFaultDocs(t, reader, want)
		if manifest := server.Get("notes/" + manifestName(2)); sent != missing+int64(len(manifest)) || string(reader.head.note) != "2" {
			t.Fatalf("it sent %d bytes where %d were missing, and the note is %s", sent, missing, reader.head.note)
		}
		if again := mustPublish(t, c, server); again != 0 || len(server.Keys("notes/"+manifestPrefix)) != 2 {
			t.Fatalf("with nothing new it sent %d bytes, and the keys are %v", again, server.Keys(""))
		}
	}
}

func TestAnInterruptedFirstPublishLeavesNoCollection(t *testing.T) {
	server, c := s3test.Start(t), localCollection(t, true)
	noError(t, faultDocs{"1": "red"}.commit(c, 1))
	server.SetHook(s3test.When(isCommit, s3test.Status(http.StatusForbidden, "AccessDenied")))
	in := storeOn(t, server, s3.Options{})
	_, publishErr := c.Publish(t.Context(), in)
	if _, err := OpenIn(t.Context(), in, Options{}); publishErr == nil || !errors.Is(err, engine.ErrNotIndex) {
		t.Errorf("publishing gives %v, and opening %v", publishErr, err)
	}
}

func TestPublishingAnOlderStateBringsBackWhatWasDeleted(t *testing.T) {
	server, newer := s3test.Start(t), localCollection(t, true)
	docs := faultDocs{"1": "red", "2": "red"}
	noError(t, docs.commit(newer, 1))
	older := mustOpenFaulty(t, newer.store)
	noError(t, faultDocs{"1": ""}.commit(newer, 2))
	mustPublish(t, newer, server)
	reader := machine(t, server, s3.Options{})
	wantFaultDocs(t, reader, faultDocs{"2": "red"})
	mustPublish(t, older, server)
	wantFaultDocs(t, reader, docs)
}

func TestNoCommitLandsOnACollectionThatHasTakenThePlaceOfItsOwn(t *testing.T) {
	server := s3test.Start(t)
	first, second := localCollection(t, true), localCollection(t, true)
	noError(t, errors.Join(faultDocs{"1": "red"}.commit(first, 1), faultDocs{"2": "blue"}.commit(second, 2)))
	mustPublish(t, first, server)
	c := machine(t, server, s3.Options{})
	for _, key := range server.Keys("") {
		server.Delete(key)
	}
	mustPublish(t, second, server)
	if err := (faultDocs{"3": "green"}).commit(c, 3); !errors.Is(err, engine.ErrCorrupt) {
		t.Errorf("the commit gives %v", err)
	}
	wantFaultDocs(t, machine(t, server, s3.Options{}), faultDocs{"2": "blue"})
}

func TestPublishLosesNothing(t *testing.T) {
	c := localCollection(t, true)
	noError(t, faultDocs{"1": "red"}.commit(c, 1))
	changed, otherSchema, racing := serverWithCollection(t, true), serverWithCollection(t, false), serverWithCollection(t, true)
	mustPublish(t, c, changed)
	another := s3test.Start(t)
	mustPublish(t, localCollection(t, true), another)
	noError(t, faultDocs{"2": "blue"}.commit(machine(t, changed, s3.Options{}), 2))
	rival := machine(t, racing, s3.Options{})
	racing.SetHook(before(isCommit, func() {
		if err := (faultDocs{"3": "green"}).commit(rival, 3); err != nil {
			t.Error(err)
		}
	}, serve))
	for _, server := range []*s3test.Server{changed, another, otherSchema, racing} {
		keys := server.Keys("")
		_, err := c.Publish(t.Context(), storeOn(t, server, s3.Options{}))
		if !errors.Is(err, engine.ErrInvalid) || server != racing && !slices.Equal(server.Keys(""), keys) {
			t.Errorf("got %v, and the keys %v", err, server.Keys(""))
		}
	}
	wantFaultDocs(t, rival, faultDocs{"3": "green"})
	if _, err := c.Publish(t.Context(), Store{}); !errors.Is(err, engine.ErrInvalid) {
		t.Errorf("the zero Store gives %v", err)
	}
}
