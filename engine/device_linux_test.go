package engine

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// loopDevice returns the path of a new read-only block device that holds image, which goes away
// when the test ends.
func loopDevice(t *testing.T, image []byte, sectorSize int) string {
	control, err := os.OpenFile("/dev/loop-control", os.O_RDWR, 0)
	if err != nil {
		t.Skipf("no loop device can be made: %v", err)
	}
	defer func() { check(control.Close()) }()
	path := tempPath(t)
	check(os.WriteFile(path, image, 0o666))
	backing := must(os.Open(path))
	defer func() { check(backing.Close()) }()
	config := unix.LoopConfig{
		Fd: uint32(backing.Fd()), Size: uint32(sectorSize),
		Info: unix.LoopInfo64{Flags: unix.LO_FLAGS_AUTOCLEAR | unix.LO_FLAGS_READ_ONLY},
	}
	for tries := 1; ; tries++ {
		device, err := attach(control, &config)
		if err == nil {
			t.Cleanup(func() { check(device.Close()) })
			return device.Name()
		}
		// Another process can take the free device first.
		if !errors.Is(err, unix.EBUSY) || tries == 10 {
			t.Skipf("no loop device can be made: %v", err)
		}
	}
}

func attach(control *os.File, config *unix.LoopConfig) (*os.File, error) {
	number, err := unix.IoctlRetInt(int(control.Fd()), unix.LOOP_CTL_GET_FREE)
	if err != nil {
		return nil, err
	}
	device, err := os.Open(fmt.Sprint("/dev/loop", number))
	if err != nil {
		return nil, err
	}
	if err := unix.IoctlLoopConfigure(int(device.Fd()), config); err != nil {
		return nil, errors.Join(err, device.Close())
	}
	return device, nil
}

// openOnDevice copies an index onto a larger device that held other data, and checks how it is read.
func openOnDevice(t *testing.T, path string, sectorSize int) *Index {
	index := must(os.ReadFile(path))
	image := bytes.Repeat([]byte{0xa5}, (len(index)>>20+2)<<20)
	copy(image, index)
	ix := openIndex(t, loopDevice(t, image, sectorSize), Options{})
	info := ix.Info()
	if info.Bytes != int64(len(index)) {
		t.Errorf("the index has %d bytes, want %d", info.Bytes, len(index))
	}
	// An older kernel does not tell the sector size, so there a trial read finds the reason.
	saysWhy := strings.Contains(info.IOMode, "4096-byte sectors") || strings.Contains(info.IOMode, "refuses direct reads of one block")
	if fits := info.BlockSize >= sectorSize; info.Direct != fits || saysWhy == fits {
		t.Errorf("direct is %t, and reads are %s", info.Direct, info.IOMode)
	}
	if err := ix.Verify(t.Context()); err != nil {
		t.Error(err)
	}
	return ix
}

func TestAnIndexOnARawDeviceAnswers(t *testing.T) {
	for _, sectorSize := range []int{512, 4096} {
		for _, blockSize := range []int{512, 4096} {
			name := fmt.Sprintf("sectors of %d and blocks of %d", sectorSize, blockSize)
			t.Run("pairs with "+name, func(t *testing.T) {
				m := newModel("zipf", 1, 10_000)
				ix := openOnDevice(t, m.build(t, BuildOptions{BlockSize: blockSize, Range: true}), sectorSize)
				for _, probe := range m.probes(rand.New(rand.NewPCG(1, 1)), 30) {
					expect(t, probe, m.prefix(probe))(ix.Prefix(t.Context(), []byte(probe)))
					upTo := m.where(func(key string) bool { return key <= probe })
					expect(t, "up to "+probe, upTo)(ix.Range(t.Context(), nil, []byte(probe)))
				}
			})
			t.Run("points with "+name, func(t *testing.T) {
				const count = 10_000
				path := tempPath(t)
				b := must(NewPointBuilder(path, BuildOptions{BlockSize: blockSize}))
				for i := range int64(count) {
					check(b.Add(Point{X: i * 7919 % count, Y: i, ID: uint64(i)}))
				}
				check(b.Finish(t.Context()))
				ix := openOnDevice(t, path, sectorSize)
				for y := int64(1); y < count; y *= 3 {
					scan, found := ix.Points(t.Context(), math.MinInt64, math.MaxInt64, y), map[Point]bool{}
					for p := range scan.All() {
						if found[p] || p.Y > y || p != (Point{X: p.Y * 7919 % count, Y: p.Y, ID: uint64(p.Y)}) {
							t.Fatalf("up to y = %d: %v is wrong or repeated", y, p)
						}
						found[p] = true
					}
					if stats := scan.Stats(); scan.Err() != nil || int64(len(found)) != y+1 || stats.Blocks > stats.BoundBlocks {
						t.Fatalf("up to y = %d: %d points, %+v, %v", y, len(found), stats, scan.Err())
					}
				}
			})
		}
	}
}

func TestADeviceTooSmallForItsIndexIsDamage(t *testing.T) {
	index := must(os.ReadFile(newModel("zipf", 1, 10_000).build(t, BuildOptions{})))
	if _, err := Open(loopDevice(t, index[:len(index)-4096], 4096), Options{}); !errors.Is(err, ErrCorrupt) {
		t.Errorf("got %v, want ErrCorrupt", err)
	}
}
