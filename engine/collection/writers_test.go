package collection

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/store"
)

// A rival's one commit takes the writer's number. With more, that manifest is swept and the number is free again.
func TestLoserCommitsOnTop(t *testing.T) {
	for _, numbered := range []bool{false, true} {
		for _, rivalCommits := range []int{1, 3} {
			t.Run(fmt.Sprintf("numbered %v, %d commits", numbered, rivalCommits), func(t *testing.T) {
				s := newFaultCollection(t, numbered)
				rival := withoutMerges(mustOpenFaulty(t, s))
				start := faultDocs{"1": "red", "2": "red", "3": "red"}
				faultless(t, start.commit(rival, 1))
				theirs := faultDocs{"1": "", "2": "green", "4": "green", "5": "green", "6": "green"}
				ours := faultDocs{"1": "blue", "2": "", "4": "blue", "5": "", "7": "blue"}
				if !numbered {
					maps.Copy(ours, largeFaultChange())
				}
				meanwhile := func() {
					for range rivalCommits {
						faultless(t, theirs.commit(rival, 2))
					}
				}
				c := mustOpenFaulty(t, faultAt(s, "Create", "manifest-", &meanwhile))
				faultless(t, ours.commit(c, 3))
				faultless(t, c.Wait(t.Context()))
				wantFaultDocs(t, rival, start.with(theirs).with(ours))
				wantOnlyNeededFiles(t, c)
			})
		}
	}
}

func TestWriterStalledBeyondLineage(t *testing.T) {
	s := newFaultCollection(t, true)
	rival := mustOpenFaulty(t, s)
	meanwhile := func() {
		for range lineageLength + 1 {
			faultless(t, faultDocs{}.commit(rival, 1))
		}
	}
	c := mustOpenFaulty(t, faultAt(s, "Create", "manifest-", &meanwhile))
	if err := (faultDocs{"1": "red"}).commit(c, 2); !errors.Is(err, ErrUncertain) {
		t.Fatalf("Commit gives %v", err)
	}
	wantFaultDocs(t, c, faultDocs{})
	wantOnlyNeededFiles(t, c)
}

func TestReaderPassesOverStalledWritersManifest(t *testing.T) {
	s := newFaultCollection(t, true)
	writer := mustOpenFaulty(t, s)
	stalled := writer.head.next()
	stalled.note = []byte("99")
	faultless(t, faultDocs{"1": "red"}.commit(writer, 1))
	meanwhile := func() {
		faultless(t, faultDocs{"2": "red"}.commit(writer, 2))
		s.files[manifestName(stalled.number)] = stalled.encode()
	}
	_, note, err := readFaultDocs(mustOpenFaulty(t, faultAt(s, "Read", "manifest-", &meanwhile)))
	if err != nil || note != 2 {
		t.Fatalf("the reader is at note %d, with error %v", note, err)
	}
}

// tornStore has one listing that was made while others committed.
type tornStore struct {
	store.Store
	torn func() []string // nil for a whole listing
}

func (s *tornStore) List(ctx context.Context, prefix string) ([]string, error) {
	if names := s.torn(); names != nil {
		return names, nil
	}
	return s.Store.List(ctx, prefix)
}

func TestTornListingLosesNoCommit(t *testing.T) {
	s := newFaultCollection(t, true)
	rival := mustOpenFaulty(t, s)
	var stalled bool
	meanwhile := func() {
		faultless(t, faultDocs{"1": "red"}.commit(rival, 1))
		faultless(t, faultDocs{"2": "red"}.commit(rival, 2))
		stalled = true
	}
	c := mustOpenFaulty(t, &tornStore{faultAt(s, "Create", "manifest-", &meanwhile), func() []string {
		if !stalled {
			return nil
		}
		stalled = false
		// It has the stalled writer's manifest, and misses both the third and the fourth that replaces it.
		faultless(t, faultDocs{"3": "red"}.commit(rival, 3))
		return []string{manifestName(2)}
	}})
	faultless(t, faultDocs{"4": "red"}.commit(c, 4))
	wantFaultDocs(t, rival, faultDocs{"1": "red", "2": "red", "3": "red", "4": "red"})
}

func TestReaderFollowsMergeThatTakesItsSegments(t *testing.T) {
	s := newFaultCollection(t, false)
	writer := mustOpenFaulty(t, s)
	faultless(t, faultDocs{"a": "red"}.commit(writer, 1))
	faultless(t, faultDocs{"b": "blue"}.commit(writer, 2))
	meanwhile := func() { faultless(t, writer.Compact(t.Context())) }
	wantFaultDocs(t, mustOpenFaulty(t, faultAt(s, "Open", "segment-", &meanwhile)), faultDocs{"a": "red", "b": "blue"})
}

func TestMergeLosesToAnother(t *testing.T) {
	s := newFaultCollection(t, false)
	rival := mustOpenFaulty(t, s)
	faultless(t, faultDocs{"a": "red"}.commit(rival, 1))
	faultless(t, faultDocs{"b": "blue"}.commit(rival, 2))
	meanwhile := func() { faultless(t, rival.Compact(t.Context())) }
	c := mustOpenFaulty(t, faultAt(s, "Create", "manifest-", &meanwhile))
	faultless(t, c.Compact(t.Context()))
	wantFaultDocs(t, c, faultDocs{"a": "red", "b": "blue"})
	wantOnlyNeededFiles(t, c)
	if c.head.number != 4 {
		t.Errorf("at commit %d, want the rival's merge, 4", c.head.number)
	}
}

// blockMerge commits some documents, and returns once a merge of them waits in the store for resume.
func blockMerge(t *testing.T, numbered bool) (c *Collection, docs faultDocs, resume func()) {
	blocked, resumed := make(chan struct{}), make(chan struct{})
	var meanwhile func()
	c = mustOpenFaulty(t, faultAt(newFaultCollection(t, numbered), "Open", "segment-", &meanwhile))
	resume = sync.OnceFunc(func() { close(resumed) })
	t.Cleanup(resume)
	docs = faultDocs{"1": "red", "2": "red", "3": "red", "4": "red"}
	faultless(t, docs.commit(c, 1))
	meanwhile = func() {
		close(blocked)
		<-resumed
	}
	faultless(t, faultDocs{"1": ""}.commit(c, 2))
	<-blocked
	return c, docs.with(faultDocs{"1": ""}), resume
}

func TestChangesBesideBlockedMergeCarryOver(t *testing.T) {
	for _, numbered := range []bool{false, true} {
		c, docs, resume := blockMerge(t, numbered)
		for _, change := range []faultDocs{{"2": ""}, {"3": "blue"}, {"1": "green"}} {
			faultless(t, change.commit(c, 3))
			docs = docs.with(change)
			wantFaultDocs(t, c, docs)
		}
		resume()
		faultless(t, c.Wait(t.Context()))
		wantFaultDocs(t, mustOpenFaulty(t, c.store), docs)
		wantOnlyNeededFiles(t, c)
	}
}

func TestCloseRemovesUnfinishedMerge(t *testing.T) {
	c, _, resume := blockMerge(t, false)
	context.AfterFunc(c.merges.ctx, resume)
	faultless(t, c.Close())
	wantOnlyNeededFiles(t, c)
}

// openDescriptors is 0 on a system that does not list them there.
func openDescriptors() int {
	entries, _ := os.ReadDir("/proc/self/fd")
	return len(entries)
}

func TestConcurrentReadersWritersAndMerges(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	first, err := Create(ctx, dir, Schema{Kind: Text}, Options{})
	faultless(t, err)
	faultless(t, first.Close())
	goroutines, descriptors := runtime.NumGoroutine(), openDescriptors()
	var handles [2]*Collection
	for i := range handles {
		handles[i], err = Open(ctx, dir, Options{Memory: engine.MinBuildMemory, Read: engine.Options{Memory: 1 << 20}})
		faultless(t, err)
	}

	// Each commit gives a writer's two documents the same word, so a snapshot with half of one shows.
	const writerCount, commits = 3, 12
	change := func(writer, i int) faultDocs {
		word := faultWords[i%3]
		return faultDocs{fmt.Sprint("left", writer): word, fmt.Sprint("right", writer): word, fmt.Sprint(writer, "-", i): word}
	}
	read := func(c *Collection) error {
		if err := c.Refresh(ctx); err != nil {
			return err
		}
		docs, _, err := readFaultDocs(c)
		for writer := range writerCount {
			if docs[fmt.Sprint("left", writer)] != docs[fmt.Sprint("right", writer)] {
				return fmt.Errorf("half a commit: %v", docs)
			}
		}
		return err
	}
	var work sync.WaitGroup
	repeat := func(times int, do func(i int) error) {
		work.Go(func() {
			for i := range times {
				if err := do(i); err != nil {
					t.Error(err)
					return
				}
			}
		})
	}
	want := faultDocs{}
	for writer := range writerCount {
		repeat(commits, func(i int) error { return change(writer, i).commit(handles[writer%2], i) })
		for i := range commits {
			want = want.with(change(writer, i))
		}
	}
	for _, c := range handles {
		repeat(2*commits, func(int) error { return read(c) })
		repeat(3, func(int) error { return c.Compact(ctx) })
	}
	work.Wait()
	for _, c := range handles {
		faultless(t, c.Wait(ctx))
	}
	for _, c := range handles {
		wantFaultDocs(t, c, want)
		faultless(t, c.Close())
	}
	wantOnlyNeededFiles(t, handles[1])
	// A goroutine that has been waited for may still be on its way out.
	for tries := 0; runtime.NumGoroutine() > goroutines && tries < 5000; tries++ {
		time.Sleep(time.Millisecond)
	}
	if runtime.NumGoroutine() > goroutines || openDescriptors() > descriptors {
		t.Errorf("%d goroutines and %d descriptors, from %d and %d", runtime.NumGoroutine(), openDescriptors(), goroutines, descriptors)
	}
}

func TestSweepLeavesWhatAnotherWriterHolds(t *testing.T) {
	dir := t.TempDir()
	c, err := Create(t.Context(), dir, Schema{Kind: Text}, Options{})
	faultless(t, err)
	defer func() { _ = c.Close() }()
	for _, s := range []store.Store{c.store, newFaultCollection(t, false)} {
		writer, sweeper := mustOpenFaulty(t, s), mustOpenFaulty(t, s)
		tx := writer.Begin(t.Context())
		faultless(t, largeFaultChange().stage(tx))
		names, err := s.List(t.Context(), "")
		faultless(t, err)
		if !slices.ContainsFunc(names, segmentPattern.MatchString) {
			t.Fatal("the change fits in one step")
		}
		faultless(t, sweeper.Wait(t.Context()))
		_, err = tx.Commit(nil)
		faultless(t, err)
		wantFaultDocs(t, sweeper, largeFaultChange())
	}
}
