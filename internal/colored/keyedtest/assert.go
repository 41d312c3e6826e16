package keyedtest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tinct/tinct/internal/pagertest"
	"github.com/tinct/tinct/pager"
)

// BlockSize is the smallest, so that little data fills many blocks.
const BlockSize = 512

// Must ends a test on an error.
func Must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WithinBound requires that the reader has read at most so many blocks, and starts its count afresh.
func WithinBound(t *testing.T, query string, r *pager.Reader, bound int64) {
	t.Helper()
	if r.Blocks > bound {
		t.Fatalf("%s read %d blocks, and its bound is %d", query, r.Blocks, bound)
	}
	r.Counts = pager.Counts{}
}

// SameColors requires exactly the wanted colors.
func SameColors(t *testing.T, query string, got *roaring.Bitmap, want []uint32) {
	t.Helper()
	if !slices.Equal(got.ToArray(), want) {
		t.Fatalf("%s gave %d colors, want %d; they differ in %.80s", query, got.GetCardinality(), len(want), roaring.Xor(got, roaring.BitmapOf(want...)))
	}
}

// Sound requires that the file passes check, and that describe explains blocks of every section.
func Sound(t *testing.T, file *pager.File, check, describe func(*pager.Audit)) {
	t.Helper()
	Must(t, file.Verify(t.Context(), check))
	for _, s := range file.Sections() {
		for block := int64(0); block < s.Blocks(); block += 1 + s.Blocks()/4 {
			records, err := file.Decode(t.Context(), s.FirstBlock+block, describe)
			if err != nil || len(records) == 0 {
				t.Fatalf("block %d of %s has %d records: %v", block, s.Name, len(records), err)
			}
		}
	}
}

// Refused requires that check finds the file damaged, for a reason.
func Refused(t *testing.T, file *pager.File, check func(*pager.Audit), reason string) {
	t.Helper()
	err := file.Verify(t.Context(), check)
	if err == nil || !strings.Contains(err.Error(), reason) {
		t.Fatalf("the check gave %v, want %q", err, reason)
	}
}

// Hex reads a whole section, and spells it as the comments on the formats do.
func Hex(t *testing.T, file *pager.File, name string) string {
	t.Helper()
	s, err := file.Section(name)
	Must(t, err)
	data, err := pagertest.Reader(t, file).Read(nil, s, 0, s.Size, "test")
	Must(t, err)
	return fmt.Sprintf("% x", data)
}

// StartsWith requires a section's first bytes.
func StartsWith(t *testing.T, file *pager.File, name, want string) {
	t.Helper()
	if got := Hex(t, file, name); !strings.HasPrefix(got, want) {
		t.Errorf("section %s is %.120s, want %s", name, got, want)
	}
}
