package wire

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestBitFieldsRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var w BitWriter
	values, widths := make([]uint64, 5000), make([]uint, 5000)
	for i := range values {
		widths[i] = rng.UintN(65)
		values[i] = rng.Uint64() >> (64 - widths[i])
		w.Write(values[i], widths[i])
	}
	data, at := w.Flush(), uint(0)
	for i, want := range values {
		if got := Bits(data, at, widths[i]); got != want {
			t.Fatalf("field %d of %d bits is %x, want %x", i, widths[i], got, want)
		}
		at += widths[i]
	}
	if len(data) != int(at+7)/8 {
		t.Errorf("%d bits took %d bytes", at, len(data))
	}
}

func TestKeysRoundTripAndEveryCutFails(t *testing.T) {
	for _, shared := range []int{0, 14, 15, 16, 300} {
		for _, more := range []int{0, 14, 15, 16, 300} {
			previous := append(bytes.Repeat([]byte("a"), shared), 'b')
			key := append(bytes.Repeat([]byte("a"), shared), bytes.Repeat([]byte("c"), more)...)
			data := AppendKey(nil, key, SharedLen(previous, key))
			for cut := range len(data) + 1 {
				d := NewDecoder(data[:cut])
				got := d.Key(bytes.Clone(previous))
				if whole := cut == len(data); d.Failed() == whole || whole && !bytes.Equal(got, key) {
					t.Fatalf("shared %d, suffix %d, cut at %d: %q, failed %v", shared, more, cut, got, d.Failed())
				}
			}
		}
	}
}
