package engine

import (
	"cmp"
	"time"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/pager"
)

// Device is what it costs to read the storage that an index is on. Queries read through a gap where
// that is cheaper than another request, and a search reads a term whole where that is cheaper than
// another round. The answers never depend on it.
//
// The zero value stands for [SSD], or for [Remote] in an index that package remote or s3 opens. The command
// tinct bench measures a device's own figures.
type Device struct {
	Round          time.Duration // a lone read of one block; zero means as long as Request
	Request        time.Duration // one more request among those that are issued together
	BytesPerSecond int64         // the rate of a long read
}

// SSD is flash storage, which serves many requests at once.
func SSD() Device {
	return Device{Round: 50 * time.Microsecond, Request: 6 * time.Microsecond, BytesPerSecond: 2700e6}
}

// HDD is a hard disk, which seeks for each request.
func HDD() Device {
	return Device{Round: 8 * time.Millisecond, Request: 8 * time.Millisecond, BytesPerSecond: 200e6}
}

// Remote is object storage, with a slow round trip and some sixteen requests under way.
func Remote() Device {
	return Device{Round: 30 * time.Millisecond, Request: 2 * time.Millisecond, BytesPerSecond: 100e6}
}

func (d Device) costs() (pager.Costs, error) {
	d = cmp.Or(d, SSD())
	if d.Round < 0 || d.Request <= 0 || d.BytesPerSecond <= 0 {
		return pager.Costs{}, fault.Invalid("a device needs a positive Request and BytesPerSecond, and no negative Round, but has %+v", d)
	}
	return pager.Costs{Round: cmp.Or(d.Round, d.Request), Request: d.Request, BytesPerSecond: d.BytesPerSecond}, nil
}
