package main

import (
	"context"
	"os"

	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/tools/internal/picture"
)

// As much as stays readable on one page.
const (
	drawnNodesPerLevel  = 64
	drawnPointsPerLevel = 128
	drawnMergedNodes    = 36
	drawnRecencyBlocks  = 120
)

func (d *dump) draw(ctx context.Context) error {
	s, err := d.openStructures(ctx)
	if err != nil {
		return err
	}
	r := d.file.Begin(ctx)
	defer r.End()
	var canvas picture.Canvas
	if s.points != nil {
		err = s.drawThreeSided(r, &canvas)
	} else {
		err = s.drawCovers(r, &canvas)
	}
	if err != nil {
		return err
	}
	if d.svg == "-" {
		_, err = d.stdout.Write(canvas.SVG())
		return err
	}
	return os.WriteFile(d.svg, canvas.SVG(), 0o666)
}

func (s *structures) drawThreeSided(r *pager.Reader, canvas *picture.Canvas) error {
	x := func(x uint64) string { return s.text(outline.X(x)) }
	y := func(y uint64) string { return s.text(outline.Y(y)) }
	tree, err := s.points.SketchTree(r, drawnNodesPerLevel, drawnPointsPerLevel)
	if err != nil {
		return err
	}
	canvas.Tree(tree, x, y)
	list, err := s.points.SketchList(r)
	canvas.PointList(list, x, y)
	return err
}

func (s *structures) drawCovers(r *pager.Reader, canvas *picture.Canvas) error {
	covers, err := s.colored.SketchCovers(r, drawnMergedNodes)
	if err != nil {
		return err
	}
	canvas.Covers(covers, func(label []byte) string { return plain(s.text(outline.Key(label))) })
	list, err := s.colored.SketchRecency(r, drawnRecencyBlocks)
	canvas.RecencyList(list)
	return err
}
