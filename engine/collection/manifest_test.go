package collection

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/tinct/tinct/engine"
)

func TestTheDocumentedManifest(t *testing.T) {
	m := manifest{number: 1, lineage: []byte{1, 2, 3, 4, 5, 6, 7, 8}, settings: settings{template: []byte{0xaa, 0xbb}, named: true}, note: []byte("hi")}
	m.origin = m.lineage
	const want = "54 49 4e 43 54 4d 41 4e 01 01 08 01 02 03 04 05 06 07 08 02 aa bb 01 00 00 00 00 02 68 69 00 08 01 02 03 04 05 06 07 08 00 00 00 67 4a 8b d4"
	if got := fmt.Sprintf("% x", m.encode()); got != want {
		t.Errorf("it is\n%s, want\n%s", got, want)
	}
}

func TestChangedManifestsAreRefusedOrSound(t *testing.T) {
	deleted := roaring64.BitmapOf(3, 70_000, 1<<40)
	deleted.AddRange(100, 900)
	deleted.RunOptimize()
	m := manifest{condemned: []string{newSegmentName()}, condemnedUntil: 1 << 41, settings: settings{template: []byte("t")}, segments: []listed{{newSegmentName(), deleted}, {newSegmentName(), roaring64.New()}}}.next()
	sound := m.encode()
	if read, err := decodeManifest("m", 1, sound); err != nil || !slices.Equal(read.encode(), sound) {
		t.Fatalf("it came back changed: %v", err)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		data := slices.Clone(sound)
		data[rng.IntN(len(data))] ^= byte(1 + rng.IntN(255))
		if _, err := decodeManifest("m", 1, data); !errors.Is(err, engine.ErrCorrupt) {
			t.Fatalf("a changed byte gave %v", err)
		}
		body := data[:len(data)-checksumSize]
		read, err := decodeManifest("m", 1, binary.LittleEndian.AppendUint32(body, crc32.Checksum(body, castagnoli)))
		if err != nil && !errors.Is(err, engine.ErrCorrupt) && !errors.Is(err, engine.ErrVersion) {
			t.Fatalf("under a valid checksum it gave %v", err)
		}
		for _, s := range read.segments {
			if !roaring64.AndNot(s.deleted, s.deleted).IsEmpty() {
				t.Fatal("a set that was accepted differs from itself")
			}
		}
	}
}
