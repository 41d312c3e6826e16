// Package colormap keeps a number for each color during a build.
package colormap

// Map holds a number for each color, zero at first. It is a hash table while few of the
// possible colors have been seen, and then a slice.
type Map[T uint32 | uint64] struct {
	limit  int64
	sparse map[uint32]T
	dense  []T
}

// New makes a map for the colors below limit.
func New[T uint32 | uint64](limit int64) *Map[T] {
	return &Map[T]{limit: limit, sparse: map[uint32]T{}}
}

// Get is a color's number.
func (m *Map[T]) Get(color uint32) T {
	if m.dense != nil {
		return m.dense[color]
	}
	return m.sparse[color]
}

// Set changes a color's number.
func (m *Map[T]) Set(color uint32, value T) {
	if m.dense != nil {
		m.dense[color] = value
		return
	}
	const smallSlice, slotsPerEntry = 1 << 16, 16
	m.sparse[color] = value
	if m.limit <= smallSlice+slotsPerEntry*int64(len(m.sparse)) {
		m.dense = make([]T, m.limit)
		for color, value := range m.sparse {
			m.dense[color] = value
		}
		m.sparse = nil
	}
}
