package collection

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/store"
)

// faultDocs gives each document's one word by its name, or by its number in decimal. In a change, no word deletes.
type faultDocs map[string]string

var faultWords = []string{"red", "green", "blue"}

func (d faultDocs) with(change faultDocs) faultDocs {
	next := faultDocs{}
	maps.Copy(next, d)
	maps.Copy(next, change)
	maps.DeleteFunc(next, func(_, word string) bool { return word == "" })
	return next
}

func (d faultDocs) stage(tx *Tx) (err error) {
	named := tx.collection.schema.Named
	for _, name := range slices.Sorted(maps.Keys(d)) {
		number, _ := strconv.ParseUint(name, 10, 32)
		switch word := d[name]; {
		case named && word == "":
			err = tx.DeleteName(name)
		case named:
			err = tx.AddText(name, strings.NewReader(word))
		case word == "":
			err = tx.Delete(number)
		default:
			err = tx.AddNumberedText(uint32(number), strings.NewReader(word))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d faultDocs) commit(c *Collection, note int) error {
	tx := c.Begin(context.Background())
	if err := d.stage(tx); err != nil {
		return err
	}
	_, err := tx.Commit([]byte(strconv.Itoa(note)))
	return err
}

// readFaultDocs verifies the head, and gives its documents and its note.
func readFaultDocs(c *Collection) (docs faultDocs, note int, err error) {
	ctx := context.Background()
	s, err := c.Snapshot()
	if err != nil {
		return nil, 0, err
	}
	defer func() { _ = s.Close() }()
	docs = faultDocs{}
	found := 0
	for _, word := range faultWords {
		colors, _, err := s.Lookup(ctx, []byte(word))
		if err != nil {
			return nil, 0, err
		}
		found += int(colors.GetCardinality())
		if !c.schema.Named {
			for color := range roaring.Values(colors) {
				docs[fmt.Sprint(color)] = word
			}
			continue
		}
		names := s.Names(ctx, roaring.Values(colors))
		for name := range names.All() {
			docs[string(name.Text)] = word
		}
		if err := names.Err(); err != nil {
			return nil, 0, err
		}
	}
	if found != len(docs) {
		return nil, 0, fmt.Errorf("%d documents are found %d times", len(docs), found)
	}
	note, _ = strconv.Atoi(string(s.Note())) // 0 before the first commit
	return docs, note, s.Verify(ctx)
}

func faultless(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantFaultDocs(t *testing.T, c *Collection, want faultDocs) {
	t.Helper()
	faultless(t, c.Refresh(t.Context()))
	got, _, err := readFaultDocs(c)
	faultless(t, err)
	if !maps.Equal(got, want) {
		t.Fatalf("got %.20v, want %.20v", got, want)
	}
}

// wantOnlyNeededFiles checks that a store has the head's files and some foreign ones.
func wantOnlyNeededFiles(t *testing.T, c *Collection, foreign ...string) {
	t.Helper()
	want := append([]string{manifestName(c.head.number)}, foreign...)
	for _, p := range c.head.view.Parts {
		want = append(want, p.Name())
	}
	slices.Sort(want)
	got, err := c.store.List(t.Context(), "")
	faultless(t, err)
	if !slices.Equal(got, want) {
		t.Fatalf("the files are %v, want %v", got, want)
	}
}

// newFaultCollection gives a store with an empty collection of text.
func newFaultCollection(t *testing.T, numbered bool) *volatileStore {
	t.Helper()
	first, err := Schema{Kind: Text, Numbered: numbered}.firstManifest(t.Context(), t.TempDir())
	faultless(t, err)
	s := newVolatileStore(nil)
	c, err := create(t.Context(), s, first, Options{})
	faultless(t, err)
	faultless(t, c.Close())
	return s
}

func mustOpenFaulty(t *testing.T, s store.Store) *Collection {
	t.Helper()
	c, err := open(t.Context(), s, Options{Memory: engine.MinBuildMemory, TempDir: t.TempDir()})
	faultless(t, err)
	t.Cleanup(func() { _ = c.Close() })
	return c
}

// withoutMerges keeps merges from starting by themselves, as a compaction does.
func withoutMerges(c *Collection) *Collection {
	c.merges.compactions++
	return c
}

// faultAt runs meanwhile just before the first call of a kind on a file whose name has a prefix.
func faultAt(s store.Store, wantCall, prefix string, meanwhile *func()) store.Store {
	return faultStore{s, func(call, name string, do func() error) error {
		if call == wantCall && strings.HasPrefix(name, prefix) && *meanwhile != nil {
			run := *meanwhile
			*meanwhile = nil
			run()
		}
		return do()
	}}
}
