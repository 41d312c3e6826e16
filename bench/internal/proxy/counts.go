package proxy

import (
	"slices"
	"time"
)

// exchange is a request, from its arrival until the last of its reply goes out.
type exchange struct {
	start, firstByte, end time.Time
	bytes                 int64
}

// Counts is what the server saw.
type Counts struct {
	Requests int64
	// Bytes are those of the bodies, in both directions.
	Bytes int64
	// Rounds is the longest chain of requests of which each came after the one before was answered. A client
	// that is slow to send the requests of one round, or that limits how many are under way, makes more.
	Rounds int64
}

// Take gives the counts since the last Take.
func (p *Proxy) Take() Counts {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	counts := count(p.exchanges)
	p.exchanges = nil
	return counts
}

// count finds the longest chain by always taking the request that ends first.
func count(exchanges []*exchange) Counts {
	slices.SortFunc(exchanges, func(a, b *exchange) int { return a.end.Compare(b.end) })
	var counts Counts
	var chainEnd time.Time
	for _, e := range exchanges {
		counts.Requests++
		counts.Bytes += e.bytes
		if !e.end.IsZero() && e.start.After(chainEnd) {
			counts.Rounds++
			chainEnd = e.end
		}
	}
	return counts
}
