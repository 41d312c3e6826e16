//go:build unix

package engine

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const (
	stallAtVariable = "TINCT_TEST_STALL_AT"
	pathVariable    = "TINCT_TEST_PATH"
)

// buildUntilKilled is the child's side. It stalls at the first call of a kind from a source file.
func buildUntilKilled(path, op, file string) {
	f := fixtures[0]
	check(f.build(context.Background(), path, f.large, BuildOptions{fs: &hookedFS{hook: func(called string, _ int) *failure {
		if called == op && strings.Contains(callSite(), file) {
			fmt.Println("stalled")
			_, _ = io.Copy(io.Discard, os.Stdin) // returns only if the parent has died
			os.Exit(1)
		}
		return nil
	}}}))
}

// stalledBuild starts a build in a child process, and returns once that has stalled.
func stalledBuild(t *testing.T, path, at string) (kill func()) {
	child := exec.CommandContext(t.Context(), must(os.Executable()), "-test.run=^"+t.Name()+"$")
	child.Env, child.Stderr = append(os.Environ(), stallAtVariable+"="+at, pathVariable+"="+path), os.Stderr
	must(child.StdinPipe())
	output := must(child.StdoutPipe())
	check(child.Start())
	if line, err := bufio.NewReader(output).ReadString('\n'); line != "stalled\n" {
		t.Fatalf("%s: the child said %q, %v", at, line, err)
	}
	return func() {
		check(child.Process.Kill())
		_ = child.Wait() // it reports the kill
	}
}

func TestAKilledBuildLeavesTheOldIndexAndNoPile(t *testing.T) {
	if op, file, isChild := strings.Cut(os.Getenv(stallAtVariable), " "); isChild {
		buildUntilKilled(os.Getenv(pathVariable), op, file)
		return
	}
	old := specimens()[1]
	path := old.save(filepath.Join(t.TempDir(), "index"))
	for _, test := range []struct {
		at        string
		leftovers int
	}{
		{"write inverter.go", 0}, {"read merge.go", 0},
		{"read space.go", 1}, {"sync space.go", 1}, {"rename space.go", 1},
	} {
		stalledBuild(t, path, test.at)()
		if !bytes.Equal(must(os.ReadFile(path)), old.image) || len(neighbours(path)) > test.leftovers {
			t.Fatalf("killed at %s: the index changed, or %v are too many", test.at, neighbours(path))
		}
	}

	// A build sweeps up after the dead, but not after the living.
	kill := stalledBuild(t, path, "rename space.go")
	check(old.build(t.Context(), path, old.small, BuildOptions{}))
	beside := neighbours(path)
	kill()
	check(old.build(t.Context(), path, old.small, BuildOptions{}))
	if len(beside) != 1 || neighbours(path) != nil {
		t.Errorf("%v beside a live build, and %v after it", beside, neighbours(path))
	}

	stalledBuild(t, path, "syncdir space.go")()
	if bytes.Equal(must(os.ReadFile(verified(t, path))), old.image) || neighbours(path) != nil {
		t.Errorf("killed after the rename: the old index stands, or %v do", neighbours(path))
	}
}
