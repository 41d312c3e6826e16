package servers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/s3"
)

// jobVariable holds a job as JSON. With it, the test binary does that job in place of the tests.
const jobVariable = "TINCT_TEST_JOB"

type role string

const (
	writer    role = "writer"
	reader    role = "reader"
	compactor role = "compactor"
)

const commitsPerWriter = 50

// job is what one process does.
type job struct {
	Role    role
	Writer  int
	Bucket  string
	Kind    collection.Kind
	Grace   time.Duration // 0 for the default, which no test outlasts
	Journal journal
}

// journal is a folder with an empty file for each event, such as "acknowledged 2 17". So no kill can tear an entry.
type journal string

type event string

const (
	begun        event = "begun"
	acknowledged event = "acknowledged"
	// The stamp of these is of a process and a commit's number.
	checked   event = "checked"
	compacted event = "compacted"
)

func (j journal) note(e event, s stamp) error {
	return os.WriteFile(filepath.Join(string(j), fmt.Sprintf("%s %d %d", e, s.writer, s.number)), nil, 0o666)
}

func (j journal) read(wanted event) (map[stamp]bool, error) {
	entries, err := os.ReadDir(string(j))
	stamps := map[stamp]bool{}
	for _, entry := range entries {
		var e event
		var s stamp
		if _, err := fmt.Sscan(entry.Name(), &e, &s.writer, &s.number); err != nil {
			return nil, err
		}
		if e == wanted {
			stamps[s] = true
		}
	}
	return stamps, err
}

func (j journal) count(e event, writer int) (count int, err error) {
	stamps, err := j.read(e)
	for s := range stamps {
		if s.writer == writer {
			count++
		}
	}
	return count, err
}

func (j job) store() (collection.Store, error) {
	bucket, err := s3.NewBucket(newClient(), j.Bucket, s3.Options{Grace: j.Grace})
	if err != nil {
		return collection.Store{}, err
	}
	return bucket.Store("shared"), nil
}

// work does a job until it is done, or until standard input ends, as it does if the test dies.
func work(ctx context.Context, encoded string) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		cancel()
	}()
	var j job
	if err := json.Unmarshal([]byte(encoded), &j); err != nil {
		return err
	}
	for {
		err := j.openAndWork(ctx)
		if errors.Is(err, context.Canceled) {
			return nil
		}
		// On a busy machine a process can outlast a short grace. It may then miss a file or fail to commit, and no worse.
		wasLate := errors.Is(err, fs.ErrNotExist) || errors.Is(err, collection.ErrConflict)
		if j.Grace == 0 || !wasLate {
			return err
		}
		fmt.Fprintln(os.Stderr, "starts again after:", err)
	}
}

func (j job) openAndWork(ctx context.Context) error {
	store, err := j.store()
	if err != nil {
		return err
	}
	c, err := collection.OpenIn(ctx, store, collection.Options{})
	if err != nil {
		return err
	}
	defer func() { _ = c.Close() }()
	switch j.Role {
	case writer:
		return j.write(ctx, c)
	case reader:
		return j.read(ctx, c)
	}
	return j.compact(ctx, c)
}

// write goes on from where the journal says that an earlier process was killed.
func (j job) write(ctx context.Context, c *collection.Collection) error {
	number, err := j.Journal.count(begun, j.Writer)
	if err != nil {
		return err
	}
	done, err := j.Journal.count(acknowledged, j.Writer)
	if err != nil {
		return err
	}
	for i := range commitsPerWriter - done {
		if err := j.commit(ctx, c, stamp{j.Writer, number + i}); err != nil {
			return err
		}
	}
	return c.Wait(ctx)
}

func (j job) commit(ctx context.Context, c *collection.Collection, s stamp) error {
	if err := j.Journal.note(begun, s); err != nil {
		return err
	}
	tx := c.Begin(ctx)
	defer tx.Rollback()
	if err := fill(tx, j.Kind, s); err != nil {
		return err
	}
	if _, err := tx.Commit(nil); err != nil {
		return err
	}
	return j.Journal.note(acknowledged, s)
}

func (j job) read(ctx context.Context, c *collection.Collection) error {
	var seen map[stamp]bool
	for {
		commits, number, err := j.checkNewest(ctx, c)
		if err != nil {
			return err
		}
		if err := requireAll(seen, commits, "was seen, and is gone"); err != nil {
			return err
		}
		seen = commits
		if err := j.Journal.note(checked, stamp{os.Getpid(), number}); err != nil {
			return err
		}
		time.Sleep(200 * time.Millisecond) // leaves the processors to the writers
	}
}

// checkNewest gives the commits that a collection has, and its number. It must have all that were acknowledged.
func (j job) checkNewest(ctx context.Context, c *collection.Collection) (commits map[stamp]bool, number int, err error) {
	promised, err := j.Journal.read(acknowledged)
	if err != nil {
		return nil, 0, err
	}
	if err := c.Refresh(ctx); err != nil {
		return nil, 0, err
	}
	snapshot, err := c.Snapshot()
	if err != nil {
		return nil, 0, err
	}
	defer func() { _ = snapshot.Close() }()
	commits, err = commitsIn(ctx, snapshot.Index, j.Kind)
	if err != nil {
		return nil, 0, err
	}
	tried, err := j.Journal.read(begun)
	return commits, int(snapshot.Info().Commit), errors.Join(err,
		requireAll(promised, commits, "was acknowledged, and is missing"),
		requireAll(commits, tried, "is there, and was never made"))
}

func requireAll(stamps, among map[stamp]bool, otherwise string) error {
	for s := range stamps {
		if !among[s] {
			return fmt.Errorf("commit %+v %s", s, otherwise)
		}
	}
	return nil
}

func (j job) compact(ctx context.Context, c *collection.Collection) error {
	for number := 0; ; number++ {
		if err := c.Compact(ctx); err != nil {
			return err
		}
		if err := j.Journal.note(compacted, stamp{os.Getpid(), number}); err != nil {
			return err
		}
		time.Sleep(time.Second) // lets the writers' own merges fall due
	}
}
