package pager

import "time"

// Costs is what reading a device takes. The zero value means that it is not known, and then no gap is
// bridged.
type Costs struct {
	Round          time.Duration // a round of one small request
	Request        time.Duration // one more request in a round
	BytesPerSecond int64
}

// bytesIn is how much the device delivers in some time, up to what one round holds.
func (c Costs) bytesIn(d time.Duration) int64 {
	return int64(min(d.Seconds()*float64(c.BytesPerSecond), roundBytes))
}

// Prices is a device's costs as the number of bytes that could be read for as much.
type Prices struct {
	Round, Request int64
	BlockSize      int64
}

// RoundLimit is the most bytes of needed blocks that one round takes. It is 16 MiB, and up to twice that where
// the round trip would add more than a tenth to the time of so many bytes.
func (p Prices) RoundLimit() int64 { return min(max(10*p.Round, roundBytes), 2*roundBytes) }

func (c Costs) prices(blockSize int) Prices {
	return Prices{Round: c.bytesIn(c.Round), Request: c.bytesIn(c.Request), BlockSize: int64(blockSize)}
}

// Prices are those of the file that the query began on.
func (r *Reader) Prices() Prices { return r.file.prices }
