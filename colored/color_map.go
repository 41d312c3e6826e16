package colored

// colorMap holds a number for each color, zero at first. It is a hash table while few of the
// possible colors have been seen, and then a slice.
type colorMap[T uint32 | uint64] struct {
	limit  int64
	sparse map[uint32]T
	dense  []T
}

func newColorMap[T uint32 | uint64](limit int64) *colorMap[T] {
	return &colorMap[T]{limit: limit, sparse: map[uint32]T{}}
}

func (m *colorMap[T]) get(color uint32) T {
	if m.dense != nil {
		return m.dense[color]
	}
	return m.sparse[color]
}

func (m *colorMap[T]) set(color uint32, value T) {
	if m.dense != nil {
		m.dense[color] = value
		return
	}
	const smallSlice, slotsPerEntry = 1 << 16, 16
	if m.sparse[color] = value; m.limit <= smallSlice+slotsPerEntry*int64(len(m.sparse)) {
		m.dense = make([]T, m.limit)
		for color, value := range m.sparse {
			m.dense[color] = value
		}
		m.sparse = nil
	}
}
