package engine

import (
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

// openDescriptors is zero where the system does not list them.
func openDescriptors() int {
	entries, _ := os.ReadDir("/proc/self/fd")
	return len(entries)
}

// expectNoLeaks fails a test that ends with more goroutines or descriptors than it began with.
// The counts are the process's, so the test must not be parallel, though its subtests may.
func expectNoLeaks(t *testing.T) {
	specimens() // its files start the runtime's poller, which keeps descriptors of its own
	goroutines, descriptors := runtime.NumGoroutine(), openDescriptors()
	t.Cleanup(func() {
		if now := openDescriptors(); now > descriptors {
			t.Errorf("%d descriptors were open, and now %d are", descriptors, now)
		}
		// A goroutine that has done its work may not have returned yet.
		for deadline := time.Now().Add(time.Minute); runtime.NumGoroutine() > goroutines; time.Sleep(time.Millisecond) {
			if time.Now().After(deadline) {
				stacks := make([]byte, 1<<16)
				t.Fatalf("goroutines leaked:\n%s", stacks[:runtime.Stack(stacks, true)])
			}
		}
	})
}

// withoutCollector keeps finalizers from closing a leaked file before it is counted.
func withoutCollector(t *testing.T) {
	percent := debug.SetGCPercent(-1)
	t.Cleanup(func() { debug.SetGCPercent(percent) })
}

// neighbours lists the other files in path's directory.
func neighbours(path string) (names []string) {
	for _, entry := range must(os.ReadDir(filepath.Dir(path))) {
		if entry.Name() != filepath.Base(path) {
			names = append(names, entry.Name())
		}
	}
	return names
}
