// Package segment treats several index files as one: it asks them together, and merges them.
//
// A segment is an index file with an extent, which says what colors and keys it has. A color means the same
// in all segments of a collection. A plain index file is the case of one file with nothing deleted.
package segment

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/tinct/tinct/internal/colored"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// File is the structures of one open index file. It is safe for concurrent use.
type File struct {
	Pager   *pager.File
	Points  *layout.Index  // nil unless it holds points
	Colored *colored.Index // nil if it holds points
	Names   *colored.Names // nil when the colors are plain numbers

	// members are a segment's colors, or a plain file's named ones. Names are stored in their order.
	members *roaring64.Bitmap
	extent  *extent    // nil in a plain file
	finder  *nameIndex // nil without an extent, or if the names are few
	stamps  *pager.Section
}

// Load opens the structures of a file, and refuses one that has others.
func Load(ctx context.Context, file *pager.File, points bool) (f *File, err error) {
	f = &File{Pager: file, members: roaring64.New()}
	r := file.Begin(ctx)
	defer r.End()
	if points {
		f.Points, err = layout.Open(file, r)
	} else {
		err = f.loadColored(r)
	}
	if err != nil {
		return nil, err
	}
	if file.Has(extentSection) {
		err = f.loadExtent(r)
	} else if f.Names != nil {
		f.members.AddRange(0, uint64(f.Names.Count()))
	}
	if err != nil {
		return nil, err
	}
	return f, file.CheckUnderstood()
}

func (f *File) loadColored(r *pager.Reader) (err error) {
	f.Colored, err = colored.Open(f.Pager, r)
	if err != nil {
		return err
	}
	f.Names, err = colored.OpenNames(f.Pager)
	return err
}

// Name is the name that a segment was written under, and empty for a plain file.
func (f *File) Name() string {
	if f.extent == nil {
		return ""
	}
	return f.extent.name
}

// Bytes is the file's size.
func (f *File) Bytes() int64 { return f.Pager.Blocks() * int64(f.Pager.BlockSize()) }

// Items is the number of a segment's colors or points, deleted ones included.
func (f *File) Items() int64 {
	if f.Points != nil {
		return f.Points.Count()
	}
	return int64(f.members.GetCardinality())
}

// Audit walks the file, to check it or to describe a block.
func (f *File) Audit(a *pager.Audit) {
	switch {
	case f.Points != nil:
		f.Points.Audit(a)
	case f.extent == nil:
		f.Colored.Audit(a, f.Names)
	default:
		f.Colored.Audit(a, nil)
	}
	if f.extent != nil {
		f.auditExtent(a)
	}
}
