package colored

import (
	"iter"

	inner "github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/pager"
)

// WriteNames stores the name of each color from 0 to count-1.
func WriteNames(file *pager.Writer, count int, name func(color int) []byte) {
	w := inner.NewNameWriter(file)
	for color := range count {
		w.Add(name(color))
	}
	w.Finish()
}

// Names turns colors into their names. It keeps none of them in memory.
type Names struct{ inner *inner.Names }

// OpenNames returns nil if the file's colors have no names.
func OpenNames(file *pager.File) (*Names, error) {
	names, err := inner.OpenNames(file)
	if err != nil || names == nil {
		return nil, err
	}
	return &Names{names}, nil
}

// Count is the number of names.
func (n *Names) Count() int64 { return n.inner.Count() }

// Visit gives yield each color with its name, which is good until yield returns. It reads the
// names of many colors in two rounds.
func (n *Names) Visit(r *pager.Reader, colors iter.Seq[uint32], yield func(color uint32, name []byte) bool) error {
	return n.inner.Visit(r, colors, yield)
}
