package endpoint

import (
	"net/netip"
	"testing"
)

func FuzzBlock(f *testing.F) {
	for _, seed := range []string{"10.1.2.3/9", "0.0.0.0/0", "2001:db8::/33", "::ffff:10.0.0.0/104", "::1/128", "10.0.0.0/33"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, last, err := ParseBlock(text)
		block, standardErr := netip.ParsePrefix(text)
		if standardErr != nil {
			return
		}
		if err != nil || !block.Contains(first) || !block.Contains(last) || block.Contains(first.Prev()) || block.Contains(last.Next()) {
			t.Errorf("got %v to %v, %v", first, last, err)
		}
	})
}
