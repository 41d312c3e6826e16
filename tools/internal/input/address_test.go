package input

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/endpoint"
	"github.com/tinct/tinct/internal/timetext"
	"github.com/tinct/tinct/tools/internal/keytext"
)

func TestAddresses(t *testing.T) {
	const refused = "invalid IP"
	for text, want := range map[string]string{
		" 10.0.0.9 ": "10.0.0.9", "[2001:DB8::1]": "2001:db8::1", "10.0.0.1/32": "10.0.0.1", "fe80::1%eth0": "fe80::1%eth0",
		"010.0.0.1": refused, "10.0.0": refused, "10.0.0.1:80": refused, "10.0.0.0/8": refused, "fe80::%eth0/64": refused, "[": refused,
	} {
		if got, err := ParseAddress(text); got.String() != want || (err != nil) != (want == refused) {
			t.Errorf("%q gave %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestWhatIsPrintedCanBeAsked(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.Int64().Draw(t, "n")
		float := rapid.OneOf(rapid.Float64(), rapid.Just(math.Inf(-1))).Draw(t, "float")
		for coordType, want := range map[engine.KeyType]int64{engine.TypeInt: n, engine.TypeTime: n, engine.TypeFloat: engine.FloatCoord(float)} {
			text := keytext.Coord(coordType, want)
			if got, err := ParseEndpoint(text, coordType, &timetext.Format{}); err != nil || !isOnly(got, want) {
				t.Fatalf("the %s %s gave %+v, %v", coordType, text, got, err)
			}
		}
	})
}

func isOnly(end endpoint.Endpoint, n int64) bool {
	first, last := endpoint.Between(end, end)
	return first == n && last == n
}
