package persist

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/tinct/tinct/fusion"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
	"github.com/tinct/tinct/tabulate"
)

// Survey is a whole catalogue, decoded. It has only the versions that some y leads to: where split
// times tie, the others are never seen.
type Survey struct {
	catalogue
	lists  *Lists
	blocks []surveyedBlock
	epochs []epoch
}

type surveyedBlock struct {
	descriptor
	left       int
	born, dead int // epochs; dead is zero if the block is never seen
}

// epoch is a version with the y that lead to it, and its blocks.
type epoch struct {
	from, to uint64
	row      []int
}

// Survey reads the catalogue at the front of d, and says what is wrong with it if anything is.
func (l *Lists) Survey(r *pager.Reader, d *wire.Decoder) (s *Survey, broken string) {
	s = &Survey{catalogue: l.nextCatalogue(d), lists: l}
	if d.Failed() || d.Left() > 0 || !s.boundaries.Sound() || !s.splits.Sound() {
		return nil, "a catalogue is malformed"
	}
	if l.shared != nil {
		if s.table = l.shared.Want(r, nil, s.slot, 0, tabulate.Size(s.columns)); r.Fetch() != nil {
			return nil, "a start table cannot be read"
		}
	}
	for number := range uint64(2*s.columns - 1) {
		b, ok := s.descriptor(number)
		if !ok || !b.successors.Sound() {
			return nil, "a successor tree is malformed"
		}
		s.blocks = append(s.blocks, surveyedBlock{descriptor: b})
	}
	starts := s.splits.Entries()
	if len(starts) == 0 || starts[0].Key > 0 {
		starts = slices.Insert(starts, 0, fusion.Entry{})
	}
	for i, start := range starts {
		e := epoch{from: start.Key, to: math.MaxUint64}
		if i+1 < len(starts) {
			e.to = starts[i+1].Key - 1
		}
		if start.Value >= uint64(s.columns) || !s.follow(&e, start.Value) {
			return nil, "a start table and its successor trees disagree"
		}
		s.epochs = append(s.epochs, e)
	}
	return s, ""
}

// follow walks one version from end to end.
func (s *Survey) follow(e *epoch, version uint64) bool {
	row := s.table[tabulate.Cell(s.columns, int(version), 0):][:s.columns]
	for number, column := uint64(row[0]), 0; column < s.columns; number = s.blocks[number].successors.Floor(version) {
		if number >= uint64(len(s.blocks)) {
			return false
		}
		b := &s.blocks[number]
		if b.dead == 0 {
			b.left, b.born = column, len(s.epochs)
		}
		if b.left != column || b.right <= column || b.right > s.columns ||
			slices.ContainsFunc(row[column:b.right], func(cell byte) bool { return uint64(cell) != number }) {
			return false
		}
		b.dead, column, e.row = len(s.epochs)+1, b.right, append(e.row, int(number))
	}
	return true
}

// FirstBlock is what [ListWriter.Append] gave, or zero if no y leads to a version of one block.
func (s *Survey) FirstBlock() FirstBlock {
	e := s.epochs[0]
	if len(e.row) != 1 {
		return FirstBlock{}
	}
	b := s.blocks[e.row[0]]
	return FirstBlock{b.Extent, max(e.to+1, e.to)}
}

// Describe adds the catalogue to its owner's record.
func (s *Survey) Describe(r *outline.Record) {
	r.Note("columns", outline.Number(s.columns))
	if s.lists.shared != nil {
		r.Note("slot in the shared table", outline.Number(s.slot))
	}
	r.Head("up to y", "list blocks, left to right")
	for _, e := range s.epochs {
		r.Row(outline.Y(e.to), outline.Text(fmt.Sprint(e.row)))
	}
	for number, b := range s.blocks {
		r.Note(fmt.Sprint("list block ", number, " is in block"), outline.Number(s.lists.Blocks.BlockAt(b.Offset)))
	}
}

// Columns reads the blocks of the last version.
func (s *Survey) Columns(r *pager.Reader) (columns [][]Point, err error) {
	for _, number := range s.epochs[len(s.epochs)-1].row {
		b := s.blocks[number]
		data, err := r.Read(nil, s.lists.Blocks, b.Offset, b.Size, "points")
		if err != nil {
			return nil, err
		}
		points, ok := DecodeBlock(data, s.lists.Capacity)
		if !ok {
			return nil, s.lists.Blocks.Corrupt(b.Offset, malformedBlock)
		}
		columns = append(columns, points)
	}
	return columns, nil
}

// Sketch gives the list as tiles over its columns and epochs.
func (s *Survey) Sketch(columns [][]Point) (list outline.List) {
	all := slices.Concat(columns...)
	box := BoxOf(all)
	for _, column := range columns {
		list.Places = append(list.Places, column[0].X)
	}
	for _, e := range s.epochs {
		list.Times = append(list.Times, max(e.from, box.Low.Y))
	}
	list.Places, list.Times, list.Blocks = append(list.Places, box.High.X), append(list.Times, box.High.Y), int64(len(s.blocks))
	for number, b := range s.blocks {
		if b.dead > 0 {
			list.Tiles = append(list.Tiles, outline.Tile{
				Number: number, Left: uint64(b.left), Right: uint64(min(b.right, len(columns))), Born: uint64(b.born), Dead: uint64(b.dead),
			})
		}
	}
	return list
}

const malformedBlock = "a block of points is malformed or out of order"

// DecodeBlock reports whether data is one block of one or more points in x order.
func DecodeBlock(data []byte, capacity int) (points []Point, ok bool) {
	d := wire.NewDecoder(data)
	block := NextBlock(&d, capacity)
	if d.Failed() || d.Left() > 0 || block.count == 0 {
		return nil, false
	}
	points = make([]Point, block.count)
	for i := range points {
		if points[i] = block.at(i); i > 0 && points[i].X < points[i-1].X {
			return nil, false
		}
	}
	return points, true
}

// DescribePoints makes a record's table.
func DescribePoints(r *outline.Record, points []Point) {
	r.Head("x", "y", "id")
	for _, p := range points {
		r.Row(outline.X(p.X), outline.Y(p.Y), outline.Number(p.ID))
	}
}

// Audit claims the list's blocks. If the audit is thorough it checks them, and returns the columns.
func (s *Survey) Audit(a *pager.Audit) (columns [][]Point) {
	section, held := s.lists.Blocks, make([][]Point, len(s.blocks))
	for number, b := range s.blocks {
		if a.Touches(section, b.Offset, b.Size) {
			var ok bool
			held[number], ok = DecodeBlock(a.Bytes(section, b.Offset, b.Size), s.lists.Capacity)
			a.Require(ok && b.Size <= section.RestOfBlock(b.Offset), section, b.Offset, malformedBlock)
			a.Claim(section, b.Offset, b.Size, "list block", func(r *outline.Record) { s.describeBlock(r, number, held[number]) })
		}
	}
	if !a.Thorough() {
		return nil
	}
	for _, number := range s.epochs[len(s.epochs)-1].row {
		b, points := s.blocks[number], held[number]
		column := uint64(len(columns))
		a.Require(b.right == b.left+1 && (len(points) == s.lists.Capacity || b.right == s.columns), section, b.Offset, "a column is not full")
		a.Require(s.boundaries.Lower(points[len(points)-1].X) <= column && column <= s.boundaries.Floor(points[0].X),
			section, b.Offset, "a column's points are outside its boundaries")
		columns = append(columns, points)
	}
	if a.OK() {
		s.auditVersions(a, columns, held)
	}
	return columns
}

func (s *Survey) auditVersions(a *pager.Audit, columns, held [][]Point) {
	heights := make([][]uint64, len(held))
	for number, b := range s.blocks {
		if b.dead == 0 {
			continue
		}
		for _, p := range held[number] {
			heights[number] = append(heights[number], p.Y)
		}
		slices.Sort(heights[number])
		tooHigh := func(p Point) bool { return p.Y > s.epochs[b.dead-1].to }
		a.Require(slices.Equal(slices.DeleteFunc(slices.Clone(held[number]), tooHigh), slices.DeleteFunc(slices.Concat(columns[b.left:b.right]...), tooHigh)),
			s.lists.Blocks, b.Offset, "a list block does not hold the points of its lifetime")
	}
	for _, e := range s.epochs {
		live := func(number int) int {
			return sort.Search(len(heights[number]), func(i int) bool { return heights[number][i] > e.from })
		}
		for i := 1; i < len(e.row); i++ {
			a.Require(live(e.row[i-1])+live(e.row[i]) > s.lists.Capacity, s.lists.Blocks, s.blocks[e.row[i]].Offset, underFloor)
		}
	}
}

const underFloor = "two neighbours have too few live entries"

func (s *Survey) describeBlock(r *outline.Record, number int, points []Point) {
	b := s.blocks[number]
	r.Note("number in its list", outline.Number(number))
	if b.dead > 0 {
		r.Note("first column", outline.Number(b.left))
		r.Note("last column", outline.Number(b.right-1))
		r.Note("alive from y", outline.Y(s.epochs[b.born].from))
		r.Note("alive up to y", outline.Y(s.epochs[b.dead-1].to))
	}
	for _, e := range b.successors.Entries() {
		r.Note(fmt.Sprint("successor from version ", e.Key), outline.Number(e.Value))
	}
	DescribePoints(r, points)
}

// Audit accounts for what the lists share.
func (l *Lists) Audit(a *pager.Audit) {
	if l.shared != nil {
		l.shared.Audit(a)
	}
}
