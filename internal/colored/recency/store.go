package recency

import (
	"cmp"
	"context"
	"slices"

	"github.com/tinct/tinct/internal/scratch"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

const spoolMemory = 64 << 10

// blockStore puts the blocks in their order: by merge depth, and then by rank. A version's blocks of one
// depth then lie close together, so that a device can bridge the gaps between them. Fresh blocks come in
// that order. Merged ones wait in a spool, under numbers that count down from the largest.
type blockStore struct {
	section *pager.SectionWriter
	fresh   uint32
	waiting *scratch.Spool
	merged  []mergedBlock
	data    []byte
}

type mergedBlock struct{ depth, oldest, place uint32 }

// add returns the block's number for the time being.
func (s *blockStore) add(data []byte, depth uint32, oldest int64) uint32 {
	if depth == 0 {
		s.append(data)
		s.fresh++
		return s.fresh - 1
	}
	place := uint32(len(s.merged))
	s.merged = append(s.merged, mergedBlock{depth, uint32(oldest), place})
	s.data = wire.Resize(s.data, s.section.Payload())
	clear(s.data)
	copy(s.data, data)
	s.waiting.Append(s.data)
	return ^place
}

func (s *blockStore) append(data []byte) {
	s.section.Append(data)
	s.section.Align()
}

// read gives a block that has been added, which is good until the next call.
func (s *blockStore) read(number uint32) ([]byte, error) {
	s.data = wire.Resize(s.data, s.section.Payload())
	if number < s.fresh {
		return s.data, s.section.ReadAt(s.data, int64(number)*int64(len(s.data)))
	}
	return s.data, s.waiting.ReadAt(s.data, int64(^number)*int64(len(s.data)))
}

// finish appends the merged blocks, and returns what turns a number from add into the final one.
func (s *blockStore) finish(ctx context.Context) (renumber func(uint32) uint32, err error) {
	defer s.waiting.Release()
	s.section.Params = wire.AppendCount(nil, int64(s.fresh))
	slices.SortFunc(s.merged, func(a, b mergedBlock) int {
		return cmp.Or(cmp.Compare(a.depth, b.depth), cmp.Compare(a.oldest, b.oldest), cmp.Compare(a.place, b.place))
	})
	final := make([]uint32, len(s.merged))
	for i, block := range s.merged {
		data, err := s.read(^block.place)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		s.append(data[:usedBytes(data)])
		final[block.place] = s.fresh + uint32(i)
	}
	return func(number uint32) uint32 {
		if number < s.fresh {
			return number
		}
		return final[^number]
	}, nil
}
