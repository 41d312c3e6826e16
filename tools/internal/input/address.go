package input

import (
	"fmt"
	"net/netip"

	"github.com/tinct/tinct/internal/endpoint"
	"github.com/tinct/tinct/internal/fault"
)

// ParseAddress reads an IPv4 or IPv6 address, perhaps in brackets, or as a block of one as
// PostgreSQL prints it: 10.0.0.1/32.
func ParseAddress(text string) (netip.Addr, error) {
	first, last, err := endpoint.ParseBlock(text)
	if err == nil && first != last {
		return netip.Addr{}, fmt.Errorf("%s is a block, not one address; leave out its length", fault.Excerpt(text))
	}
	return first, err
}
