//go:build !purego

package colorlist

import "testing"

func TestPortableKernels(t *testing.T) {
	if !hasAVX512 {
		t.Skip("the other tests ran them")
	}
	hasAVX512 = false
	defer func() { hasAVX512 = true }()
	TestUnionOfEncodedListsEqualsBruteForce(t)
}
