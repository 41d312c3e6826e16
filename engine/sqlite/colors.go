package sqlite

import (
	"cmp"
	"math"
	"slices"

	"github.com/ncruces/go-sqlite3"
)

const (
	colorColumn = iota
	nameColumn
	colorColumns
)

// Rows come in batches that double, so that a statement which stops early has read few names in vain.
const (
	firstBatch   = 16
	largestBatch = 4096
)

// colorCursor gives the rows of a prefix, a search or a range.
type colorCursor struct {
	*table
	args   []argument
	answer *answer // to args
	walk   walk    // its answer is nil if no row follows the batch

	batch     []uint32
	at        int // the current row in batch
	batchSize int
	names     nameBatch
}

// Filter starts the rows anew. In a join it is called for each outer row.
func (c *colorCursor) Filter(planNumber int, _ string, values ...sqlite3.Value) error {
	return c.sqlError(c.start(plan(planNumber), values))
}

func (c *colorCursor) start(p plan, values []sqlite3.Value) error {
	c.batch = c.batch[:0]
	c.at = 0
	c.walk = walk{}
	args, err := c.arguments(p, values)
	if err != nil || hasNull(args) {
		return err
	}
	if err := c.ask(args); err != nil {
		return err
	}
	values = values[len(args):]
	if p.has(oneColor) {
		return c.probe(values[0])
	}
	c.walk = walk{answer: c.answer, descending: p.has(descending), limit: rowsWanted(p, values)}
	c.batchSize = min(cmp.Or(c.walk.limit, firstBatch), largestBatch)
	return c.nextBatch()
}

// ask keeps the last answer if the arguments are the same.
func (c *colorCursor) ask(args []argument) error {
	if slices.Equal(args, c.args) {
		return nil
	}
	query, err := c.query(&c.info, args)
	if err != nil {
		return err
	}
	c.args = args
	c.answer = &answer{index: c.index, query: query, storedTop: c.info.Top, isRange: c.suffix == "range"}
	return nil
}

// rowsWanted is LIMIT plus OFFSET, or 0 for no limit. SQLite applies both itself.
func rowsWanted(p plan, values []sqlite3.Value) int {
	if !p.has(withLimit) || values[0].Int64() <= 0 {
		return 0
	}
	const most = math.MaxInt32 / 2
	rows := min(values[0].Int64(), most)
	if p.has(withOffset) {
		rows += min(max(values[1].Int64(), 0), most)
	}
	return int(rows)
}

// probe gives a color's row, if the answer has it. As in any INTEGER column, 2.0 and '2' equal 2.
func (c *colorCursor) probe(value sqlite3.Value) error {
	if err := c.answer.readWhole(c.conn.GetInterrupt()); err != nil {
		return err
	}
	if kind := value.NumericType(); kind != sqlite3.INTEGER && kind != sqlite3.FLOAT {
		return nil
	}
	color := uint32(value.Int64())
	if float64(color) == value.Float() && c.answer.whole.Contains(color) {
		c.batch = append(c.batch, color)
	}
	return nil
}

func (c *colorCursor) nextBatch() error {
	ctx := c.conn.GetInterrupt()
	if err := ctx.Err(); err != nil {
		return err
	}
	var err error
	c.batch, err = c.walk.appendNext(ctx, c.batch[:0], c.batchSize)
	c.at = 0
	c.batchSize = min(2*c.batchSize, largestBatch)
	return err
}

func (c *colorCursor) Next() error {
	c.at++
	if c.at < len(c.batch) || c.walk.answer == nil {
		return nil
	}
	return c.sqlError(c.nextBatch())
}

func (c *colorCursor) EOF() bool { return c.at >= len(c.batch) }

func (c *colorCursor) RowID() (int64, error) { return int64(c.batch[c.at]), nil }

func (c *colorCursor) Column(ctx sqlite3.Context, column int) error {
	switch column {
	case colorColumn:
		ctx.ResultInt64(int64(c.batch[c.at]))
	case nameColumn:
		return c.sqlError(c.resultName(ctx))
	default:
		c.args[column-colorColumns].result(ctx)
	}
	return nil
}

func (c *colorCursor) resultName(ctx sqlite3.Context) error {
	if !c.info.Named {
		ctx.ResultNull()
		return nil
	}
	color := c.batch[c.at]
	name, ok := c.names.find(color)
	if !ok {
		if err := c.names.read(c.conn.GetInterrupt(), c.index, c.batch[c.at:]); err != nil {
			return err
		}
		name, _ = c.names.find(color)
	}
	ctx.ResultText(string(name))
	return nil
}

func (c *colorCursor) Close() error { return c.release() }
