package sqlite

import (
	"cmp"
	"time"

	"github.com/ncruces/go-sqlite3"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/endpoint"
)

const (
	xColumn = iota
	yColumn
	idColumn
	pointColumns
)

// pointCursor gives the rows of a three-sided range.
type pointCursor struct {
	*table
	args   []argument
	stream *pointStream // nil if no row follows the batch
	batch  []engine.Point
	at     int // the current row in batch
	row    int64
}

// Filter starts the rows anew. In a join it is called for each outer row.
func (c *pointCursor) Filter(planNumber int, _ string, values ...sqlite3.Value) error {
	return c.sqlError(c.start(plan(planNumber), values))
}

func (c *pointCursor) start(p plan, values []sqlite3.Value) error {
	c.stop()
	c.row = 0
	args, err := c.arguments(p, values)
	if err != nil || hasNull(args) {
		return err
	}
	c.args = args
	x1, x2, y, err := pointLimits(&c.info, args)
	if err != nil {
		return err
	}
	c.stream = streamPoints(c.conn.GetInterrupt(), c.index, x1, x2, y)
	return c.nextBatch()
}

func pointLimits(info *engine.Info, args []argument) (x1, x2, y int64, err error) {
	if info.Kind != "points" {
		return 0, 0, 0, &engine.NotBuiltError{Reason: "it holds " + info.Kind + ", not points"}
	}
	left, leftErr := args[0].coordinate(info.XType)
	right, rightErr := args[1].coordinate(info.XType)
	side, sideErr := args[2].coordinate(info.YType)
	x1, x2 = endpoint.Between(left, right)
	y, ok := side.High()
	if info.Above {
		y, ok = side.Low()
	}
	if !ok {
		x1, x2 = 1, 0 // no point is within y, so ask for an empty range
	}
	return x1, x2, y, cmp.Or(leftErr, rightErr, sideErr)
}

func (c *pointCursor) nextBatch() error {
	var err error
	c.batch, err = c.stream.next(c.conn.GetInterrupt())
	c.at = 0
	return err
}

func (c *pointCursor) Next() error {
	c.at++
	c.row++
	if c.at < len(c.batch) {
		return nil
	}
	return c.sqlError(c.nextBatch())
}

func (c *pointCursor) EOF() bool { return c.at >= len(c.batch) }

// RowID counts the rows, since ids may repeat.
func (c *pointCursor) RowID() (int64, error) { return c.row, nil }

func (c *pointCursor) Column(ctx sqlite3.Context, column int) error {
	point := c.batch[c.at]
	switch column {
	case xColumn:
		resultCoordinate(ctx, c.info.XType, point.X)
	case yColumn:
		resultCoordinate(ctx, c.info.YType, point.Y)
	case idColumn:
		// SQLite has no unsigned integers. An id from 2^63 on keeps its bits, and is negative.
		ctx.ResultInt64(int64(point.ID))
	default:
		c.args[column-pointColumns].result(ctx)
	}
	return nil
}

func columnType(coordType engine.KeyType) string {
	switch coordType {
	case engine.TypeFloat:
		return "REAL"
	case engine.TypeTime:
		return "TEXT COLLATE time" // the driver's own collation, which puts 09:00:00Z before 09:00:00.25Z
	default:
		return "INTEGER"
	}
}

func resultCoordinate(ctx sqlite3.Context, coordType engine.KeyType, coord int64) {
	switch coordType {
	case engine.TypeFloat:
		ctx.ResultFloat(engine.CoordFloat(coord))
	case engine.TypeTime:
		ctx.ResultText(time.Unix(0, coord).UTC().Format(time.RFC3339Nano))
	default:
		ctx.ResultInt64(coord)
	}
}

func (c *pointCursor) stop() {
	if c.stream != nil {
		c.stream.stop()
	}
	c.stream = nil
	c.batch = nil
}

func (c *pointCursor) Close() error {
	c.stop()
	return c.release()
}
