package colored

import (
	"iter"

	"github.com/tinct/tinct/internal/colored/names"
	"github.com/tinct/tinct/pager"
)

// NameWriter stores the name of each color. It keeps only the last few in memory.
type NameWriter struct{ writer *names.Writer }

// NewNameWriter starts the names of a file.
func NewNameWriter(file *pager.Writer) *NameWriter { return &NameWriter{names.NewWriter(file)} }

// Add stores the name of the next color, from 0 on.
func (w *NameWriter) Add(name []byte) { w.writer.Add(name) }

// Finish completes the names.
func (w *NameWriter) Finish() { w.writer.Finish() }

// Names turns colors into their names. It keeps none of them in memory.
type Names struct{ table names.Table }

// OpenNames returns nil if the file's colors have no names.
func OpenNames(file *pager.File) (*Names, error) {
	table, err := names.Open(file)
	if err != nil || table == nil {
		return nil, err
	}
	return &Names{*table}, nil
}

// Count is the number of names.
func (n *Names) Count() int64 { return n.table.Count() }

// Audit is [Index.Audit] for the names alone, of which there must be count.
func (n *Names) Audit(a *pager.Audit, count int64) {
	if a.Thorough() {
		n.table.Check(a, count)
		return
	}
	n.table.Describe(a)
}

// Visit gives yield each color with its name, which is good until yield returns. It reads the
// names of many colors in two rounds.
func (n *Names) Visit(r *pager.Reader, colors iter.Seq[uint32], yield func(color uint32, name []byte) bool) error {
	return n.table.Visit(r, colors, yield)
}
