package endpoint

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/tinct/tinct/internal/fault"
)

// ParseBlock returns the first and last address of a CIDR block, or one address twice.
func ParseBlock(text string) (first, last netip.Addr, err error) {
	trimmed := strings.TrimSpace(text)
	if strings.HasPrefix(trimmed, "[") && strings.HasSuffix(trimmed, "]") {
		trimmed = trimmed[1 : len(trimmed)-1]
	}
	// A zone could hold anything, a length too.
	if address, err := netip.ParseAddr(trimmed); err == nil && !strings.Contains(trimmed, "/") {
		return address, address, nil
	}
	block, err := netip.ParsePrefix(trimmed)
	if err != nil {
		return first, last, fmt.Errorf("%s is not an IP address such as 10.0.0.9 or 2001:db8::1, with no port and no leading zeros in IPv4", fault.Excerpt(text))
	}
	first = block.Masked().Addr()
	highest := first.AsSlice()
	for bit := block.Bits(); bit < first.BitLen(); bit++ {
		highest[bit/8] |= 0x80 >> (bit % 8)
	}
	last, _ = netip.AddrFromSlice(highest)
	return first, last, nil
}
