package pager

import (
	"bytes"
	"math"
	"os"
	"sync"
	"testing"
)

func openAIO(t *testing.T) (f *File, s *Section, content []byte) {
	path, content := writeFile(t, t.TempDir(), 4096, 600)
	if f, s = openFile(t, path, 20<<10, false); f.mode != "direct, native AIO" {
		t.Skipf("reads here are %s", f.mode)
	}
	return f, s, content
}

func readAtOnce(t *testing.T, f *File, s *Section, content []byte) {
	var clients sync.WaitGroup
	for client := range uint64(4) {
		clients.Go(func() { readRandomBatches(t, f, s, content, client) })
	}
	clients.Wait()
}

func TestConcurrentBatchesWhenNoQueueIsLeft(t *testing.T) {
	f, s, content := openAIO(t)
	idle, made := aioQueues.idle, aioQueues.made
	aioQueues.idle, aioQueues.made = nil, maxAIOQueues
	defer func() { aioQueues.idle, aioQueues.made = idle, made }()
	readAtOnce(t, f, s, content)

	late, s := openFile(t, f.path, 20<<10, false)
	if late.mode != "direct, pread pool" {
		t.Errorf("a file that is opened now is %s", late.mode)
	}
	readAtOnce(t, late, s, content)
}

func TestConcurrentBatchesThatTheKernelRefuses(t *testing.T) {
	f, s, content := openAIO(t)
	f.device = aioDevice{fd: math.MaxInt32, fallback: f.device.(aioDevice).fallback}
	readAtOnce(t, f, s, content)
}

func TestAFailedReadOfABatchSparesTheOthers(t *testing.T) {
	f, _, _ := openAIO(t)
	image, err := os.ReadFile(f.path)
	if err != nil {
		t.Fatal(err)
	}
	const count = 2*aioDepth + 1
	for _, bad := range []int{0, 1, aioDepth, count - 1} {
		// The kernel refuses a negative offset at once, and a misaligned one once it is under way.
		for _, offset := range []int64{-4096, 1} {
			requests := make([]request, count)
			for i := range requests {
				requests[i] = request{buffer: alignedBuffer(4096), offset: int64(i) * 4096}
			}
			requests[bad].offset = offset
			f.device.read(requests)
			for i, q := range requests {
				if q.err == nil && !bytes.HasPrefix(image[q.offset:], q.buffer) || q.err != nil && i != bad {
					t.Fatalf("request %d is wrong when number %d is at %d: %v", i, bad, offset, q.err)
				}
			}
			if offset < 0 && requests[bad].err == nil {
				t.Errorf("request %d at %d did not fail", bad, offset)
			}
		}
	}
}
