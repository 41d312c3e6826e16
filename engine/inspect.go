package engine

import (
	"context"

	"github.com/tinct/tinct/engine/internal/bridge"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// Inspector shows how an index is stored, for tools such as tinct dump. What it shows follows the
// file's format, and may differ between releases. It is not safe for concurrent use.
type Inspector struct {
	file  *pager.File
	index *Index // nil until a method needs the structures
}

// Inspect opens an index as far as its header, so that a file which [Open] refuses for a damaged
// structure can still be looked at.
func Inspect(path string) (*Inspector, error) {
	return newInspector(func(o pager.Options) (*pager.File, error) { return pager.Open(path, o) })
}

func newInspector(openFile bridge.OpenFile) (*Inspector, error) {
	file, err := openFile(pager.Options{Resident: defaultResident})
	if err != nil {
		return nil, err
	}
	return &Inspector{file: file}, nil
}

// File gives the sections and the raw blocks, whatever state the structures are in.
func (in *Inspector) File() *pager.File { return in.file }

// Close frees the file.
func (in *Inspector) Close() error { return in.file.Close() }

func (in *Inspector) load(ctx context.Context) error {
	if in.index != nil {
		return nil
	}
	index := &Index{file: in.file}
	if err := index.load(ctx); err != nil {
		return err
	}
	in.index = index
	return nil
}

// Info is [Index.Info]. It fails where [Open] would.
func (in *Inspector) Info() (Info, error) {
	if err := in.load(context.Background()); err != nil {
		return Info{}, err
	}
	return in.index.Info(), nil
}

// Records decodes the records that touch a block. With an error it returns those ahead of the damage.
func (in *Inspector) Records(ctx context.Context, block int64) ([]outline.Record, error) {
	if err := in.load(ctx); err != nil {
		return nil, err
	}
	return in.file.Decode(ctx, block, in.index.own.Audit)
}

// Picture is as much of an index's structure as stays readable on one page. It has a Tree or Covers.
type Picture struct {
	Tree   *outline.Tree   // the upper levels of a three-sided index
	Covers *outline.Covers // the merged nodes with the most keys
	List   outline.List    // one of Tree's persistent lists, or beside Covers the recency list
}

const (
	drawnNodesPerLevel  = 64
	drawnPointsPerLevel = 128
	drawnMergedNodes    = 36
	drawnRecencyBlocks  = 120
)

// Picture reads what there is to draw.
func (in *Inspector) Picture(ctx context.Context) (Picture, error) {
	if err := in.load(ctx); err != nil {
		return Picture{}, err
	}
	r := in.file.Begin(ctx)
	defer r.End()
	if points := in.index.own.Points; points != nil {
		return pictureOfPoints(r, points)
	}
	colors := in.index.own.Colored
	if points := colors.ThreeSided(); points != nil {
		return pictureOfPoints(r, points)
	}
	covers, err := colors.SketchCovers(r, drawnMergedNodes)
	if err != nil {
		return Picture{}, err
	}
	list, err := colors.SketchRecency(r, drawnRecencyBlocks)
	return Picture{Covers: &covers, List: list}, err
}

func pictureOfPoints(r *pager.Reader, points *layout.Index) (Picture, error) {
	tree, err := points.SketchTree(r, drawnNodesPerLevel, drawnPointsPerLevel)
	if err != nil {
		return Picture{}, err
	}
	list, err := points.SketchList(r)
	return Picture{Tree: &tree, List: list}, err
}
