package collection

import (
	"errors"
	"io/fs"
	"net/http"
	"testing"
	"time"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/s3"
	"github.com/tinct/tinct/internal/s3test"
)

// hasty has a grace period that is over at once.
var hasty = s3.Options{Grace: time.Nanosecond}

// takeStep lets a machine take the next step of removing segments, if its grace period allows one.
func takeStep(t *testing.T, c *Collection) {
	time.Sleep(2 * time.Millisecond) // manifests count in milliseconds
	if err := c.Wait(t.Context()); err != nil {
		t.Error(err)
	}
}

func wantSegments(t *testing.T, server *s3test.Server, want int) {
	t.Helper()
	if got := server.Keys("notes/" + segmentPrefix); len(got) != want {
		t.Fatalf("the segments are %v, want %d", got, want)
	}
}

// serverWithGarbage has one segment in use, two that a reader still has, and a file of someone else's.
func serverWithGarbage(t *testing.T) (server *s3test.Server, reader *Collection) {
	server = serverWithCollection(t, true)
	server.Put("notes/segment-of-mine", nil)
	writer := machine(t, server, s3.Options{})
	noError(t, faultDocs{"1": "red"}.commit(writer, 1))
	noError(t, faultDocs{"2": "blue"}.commit(writer, 2))
	reader = machine(t, server, s3.Options{})
	noError(t, writer.Compact(t.Context()))
	takeStep(t, writer)
	wantSegments(t, server, 4)
	return server, reader
}

func TestSegmentsGoInTwoSteps(t *testing.T) {
	server, reader := serverWithGarbage(t)
	sweeper := machine(t, server, hasty)
	takeStep(t, sweeper)
	wantSegments(t, server, 4)
	_, _, err := readFaultDocs(reader)
	noError(t, err)

	takeStep(t, sweeper)
	wantSegments(t, server, 2)
	if _, _, err := readFaultDocs(reader); !errors.Is(err, fs.ErrNotExist) || errors.Is(err, engine.ErrCorrupt) {
		t.Errorf("a reader that outstayed the grace period gets %v", err)
	}
	wantFaultDocs(t, reader, faultDocs{"1": "red", "2": "blue"})
	takeStep(t, sweeper)
	if sweeper.head.number != reader.head.number {
		t.Errorf("with nothing to remove, there was a commit")
	}
}

func TestOnlyTheLastManifestsStay(t *testing.T) {
	server := serverWithCollection(t, true)
	c := machine(t, server, s3.Options{})
	for range remoteManifests + 1 {
		noError(t, faultDocs{}.commit(c, 1))
	}
	if left := server.Keys("notes/" + manifestPrefix); len(left) != remoteManifests || left[0] != "notes/"+manifestName(3) {
		t.Errorf("the manifests are %v", left)
	}
}

func TestCondemnedSegmentsStayTheirTime(t *testing.T) {
	server, _ := serverWithGarbage(t)
	server.Age(time.Hour)
	takeStep(t, machine(t, server, s3.Options{}))
	sweeper := machine(t, server, hasty)
	takeStep(t, sweeper)
	wantSegments(t, server, 4)
	if len(sweeper.head.condemned) != 2 {
		t.Errorf("%v are condemned", sweeper.head.condemned)
	}
}

func TestASegmentThatCannotBeRemovedStaysCondemned(t *testing.T) {
	server, _ := serverWithGarbage(t)
	sweeper := machine(t, server, hasty)
	takeStep(t, sweeper)
	server.SetHook(s3test.When(s3test.Is("DeleteObject", segmentPrefix), s3test.Status(http.StatusForbidden, "AccessDenied")))
	time.Sleep(2 * time.Millisecond)
	// To this machine they are too young to condemn.
	patient := machine(t, server, s3.Options{})
	if err := patient.Wait(t.Context()); !errors.Is(err, fs.ErrPermission) || len(patient.head.condemned) != 2 {
		t.Errorf("got %v, and %v are condemned", err, patient.head.condemned)
	}
}

func TestAStalledWriterCommitsNoSweptSegment(t *testing.T) {
	for steps := 1; steps <= 3; steps++ {
		server := serverWithCollection(t, true)
		c, sweeper := machine(t, server, s3.Options{}), machine(t, server, hasty)
		server.SetHook(before(isCommit, func() {
			for range steps {
				takeStep(t, sweeper)
			}
		}, serve))
		if err := (faultDocs{"1": "red"}).commit(c, 1); !errors.Is(err, ErrConflict) {
			t.Fatalf("after %d steps the commit gives %v", steps, err)
		}
		noError(t, faultDocs{"2": "blue"}.commit(c, 2))
		takeStep(t, sweeper)
		takeStep(t, sweeper)
		wantFaultDocs(t, machine(t, server, s3.Options{}), faultDocs{"2": "blue"})
		wantSegments(t, server, 1)
	}
}

func TestASweepSparesAYoungSegment(t *testing.T) {
	server, _ := serverWithGarbage(t)
	server.Age(time.Hour)
	c, sweeper := machine(t, server, s3.Options{}), machine(t, server, s3.Options{})
	server.SetHook(before(isCommit, func() { takeStep(t, sweeper) }, serve))
	noError(t, faultDocs{"3": "red"}.commit(c, 3))
	if len(c.head.condemned) != 2 {
		t.Errorf("%v are condemned", c.head.condemned)
	}
}
