package extsort

import (
	"context"
	"encoding/binary"

	"github.com/tinct/tinct/internal/scratch"
)

// About the most that a parcel holds. Two are filled and emptied by turns.
const relayBytes, relayRecords = 256 << 10, 2048

// parcel is some records of the runs, merged and decoded.
type parcel struct {
	keys   []byte
	colors []uint32
	ends   [][2]int32 // of each record, in keys and in colors
	bytes  int64      // that they took in the runs
}

// relay merges and decodes in the background, while visit works on the parcel before.
func relay(ctx context.Context, space *scratch.Space, runs []run, memory int, renumber []uint32, visit func(*parcel) error) (err error) {
	empty, full, stop := make(chan *parcel, 2), make(chan *parcel, 2), make(chan struct{})
	empty <- new(parcel)
	var mergeErr error
	go func() {
		defer close(full)
		p := new(parcel)
		mergeErr = merge(ctx, space, runs, memory, func(c *cursor) error {
			if p.add(c, renumber); len(p.keys)+4*len(p.colors) < relayBytes && len(p.ends) < relayRecords {
				return nil
			}
			full <- p
			select {
			case p = <-empty:
				return nil
			case <-stop:
				return context.Canceled
			}
		})
		if mergeErr == nil {
			full <- p
		}
	}()
	// Nothing may outlive the call, even if visit ends its goroutine.
	defer func() {
		close(stop)
		for range full {
		}
		if err == nil {
			err = mergeErr
		}
	}()
	for p := range full {
		if err := visit(p); err != nil {
			return err
		}
		*p = parcel{keys: p.keys[:0], colors: p.colors[:0], ends: p.ends[:0]}
		empty <- p
	}
	return nil
}

func (p *parcel) add(c *cursor, renumber []uint32) {
	colors, color := p.colors, uint32(0)
	for rest := c.value; len(rest) > 0; {
		step, size := binary.Varint(rest)
		if color, rest = color+uint32(step), rest[max(size, 1):]; renumber != nil {
			colors = append(colors, renumber[color])
		} else {
			colors = append(colors, color)
		}
	}
	p.keys, p.colors, p.bytes = append(p.keys, c.key...), colors, p.bytes+int64(len(c.record))+1
	p.ends = append(p.ends, [2]int32{int32(len(p.keys)), int32(len(p.colors))})
}
