package servers

import (
	"encoding/json"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	sdk "github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/tinct/tinct/engine/collection"
)

const (
	writers        = 4
	commitsPerKill = 12
)

// process is the test binary, doing a job.
type process struct {
	job
	command *exec.Cmd
	stdin   io.Closer
	ended   chan struct{}
}

func start(t *testing.T, j job) *process {
	encoded, err := json.Marshal(j)
	check(t, err)
	p := &process{job: j, command: exec.CommandContext(t.Context(), os.Args[0]), ended: make(chan struct{})}
	p.command.Env = append(os.Environ(), jobVariable+"="+string(encoded), "TMPDIR="+t.TempDir())
	p.command.Stderr = t.Output()
	p.stdin, err = p.command.StdinPipe()
	check(t, err)
	check(t, p.command.Start())
	go func() {
		_ = p.command.Wait()
		close(p.ended)
	}()
	t.Cleanup(func() { <-p.ended })
	return p
}

// isRunning ends the test if the process has failed.
func (p *process) isRunning(t *testing.T) bool {
	select {
	case <-p.ended:
	default:
		return true
	}
	if p.command.ProcessState.ExitCode() > 0 {
		t.Fatalf("a %s failed", p.Role)
	}
	return false
}

func (p *process) killAndRestart(t *testing.T) *process {
	_ = p.command.Process.Kill() // it may have ended
	<-p.ended
	p.isRunning(t)
	return start(t, p.job)
}

func (p *process) stop(t *testing.T) {
	_ = p.stdin.Close()
	<-p.ended
	p.isRunning(t)
}

func segmentKeys(t *testing.T, bucket string) map[string]bool {
	keys := map[string]bool{}
	pages := sdk.NewListObjectsV2Paginator(newClient(), &sdk.ListObjectsV2Input{Bucket: &bucket, Prefix: new("shared/segment-")})
	for pages.HasMorePages() {
		page, err := pages.NextPage(t.Context())
		check(t, err)
		for _, object := range page.Contents {
			keys[*object.Key] = true
		}
	}
	return keys
}

func (j journal) mustCount(t *testing.T, e event) int {
	stamps, err := j.read(e)
	check(t, err)
	return len(stamps)
}

// runWithKills returns when each writer has had all its commits acknowledged. It gives the segments that it saw on the way.
func runWithKills(t *testing.T, shared job) (segments map[string]bool) {
	var processes []*process
	for i, r := range append(slices.Repeat([]role{writer}, writers), reader, reader, compactor) {
		j := shared
		j.Role, j.Writer = r, i
		processes = append(processes, start(t, j))
	}
	segments = map[string]bool{}
	victims := rand.New(rand.NewPCG(7, 8)).Perm(len(processes))
	for kills, isWriting := 0, true; isWriting; time.Sleep(50 * time.Millisecond) {
		if shared.Journal.mustCount(t, acknowledged) >= (kills+1)*commitsPerKill {
			victim := victims[kills%len(victims)]
			processes[victim] = processes[victim].killAndRestart(t)
			kills++
			maps.Copy(segments, segmentKeys(t, shared.Bucket))
		}
		isWriting = false
		for _, p := range processes {
			isWriting = p.isRunning(t) && p.Role == writer || isWriting
		}
	}
	for _, p := range processes {
		p.stop(t)
	}
	return segments
}

func TestEveryAcknowledgedCommitIsThereOnce(t *testing.T) {
	const shortGrace = time.Second
	for _, j := range []job{{Kind: collection.Text}, {Kind: collection.Points, Grace: shortGrace}} {
		t.Run(string(j.Kind), func(t *testing.T) {
			j.Bucket = makeBucket(t)
			j.Journal = journal(t.TempDir())
			store, err := j.store()
			check(t, err)
			c, err := collection.CreateIn(t.Context(), store, collection.Schema{Kind: j.Kind}, collection.Options{})
			check(t, err)
			defer func() { _ = c.Close() }()

			removed := runWithKills(t, j)
			left := segmentKeys(t, j.Bucket)
			maps.DeleteFunc(removed, func(key string, _ bool) bool { return left[key] })
			if (len(removed) > 0) != (j.Grace > 0) {
				t.Errorf("%d segments were removed, and %d are left", len(removed), len(left))
			}

			commits, _, err := j.checkNewest(t.Context(), c)
			check(t, err)
			snapshot, err := c.Snapshot()
			check(t, err)
			defer func() { _ = snapshot.Close() }()
			check(t, snapshot.Verify(t.Context()))
			counts := map[event]int{}
			for _, e := range []event{begun, acknowledged, checked, compacted} {
				counts[e] = j.Journal.mustCount(t, e)
			}
			t.Logf("%v; %d commits are there; %d segments were removed", counts, len(commits), len(removed))
			if counts[acknowledged] != writers*commitsPerWriter || counts[begun] == counts[acknowledged] || counts[checked] == 0 {
				t.Error("want every commit acknowledged, some cut off by a kill, and some read meanwhile")
			}
		})
	}
}
