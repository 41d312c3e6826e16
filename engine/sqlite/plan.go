package sqlite

import (
	"slices"

	"github.com/ncruces/go-sqlite3"
)

// plan is what BestIndex tells Filter. Filter's values are the function's arguments, and then those that are named here.
type plan int

const (
	oneColor      plan = 1 << iota // color = ?, whose value follows
	descending                     // ORDER BY color DESC
	withLimit                      // the value of LIMIT follows
	withOffset                     // and then that of OFFSET
	lacksArgument                  // the statement is wrong
)

func (p plan) has(flag plan) bool { return p&flag != 0 }

// String is for EXPLAIN QUERY PLAN.
func (p plan) String() string {
	switch {
	case p.has(oneColor):
		return "one color"
	case p.has(withLimit):
		return "top-k"
	case p.has(descending):
		return "descending"
	}
	return "all"
}

// SQLite counts costs in rows visited. Nothing is known of an answer before it is read, so its size is a guess.
const (
	queryCost   = 1000
	guessedRows = 1000
	refusedCost = 1e50
)

// BestIndex plans one way to use the function. SQLite asks for several, and takes the cheapest.
func (t *table) BestIndex(info *sqlite3.IndexInfo) error {
	p := planner{info: info}
	for i := range t.parameters {
		column := t.firstParameter() + i
		if p.take(sqlite3.INDEX_CONSTRAINT_EQ, column, true) {
			continue
		}
		if p.isOffered(column) {
			// It comes from a table that this order of the join has not reached.
			return sqlite3.CONSTRAINT
		}
		// SQLite also asks about each side of an OR alone. So this is an error only if the plan is run.
		info.IdxNum = int(lacksArgument)
		info.EstimatedCost = refusedCost
		return nil
	}
	info.EstimatedCost = queryCost + guessedRows
	info.EstimatedRows = guessedRows
	var chosen plan
	if t.findsColors() {
		chosen = p.planColors()
	}
	info.IdxNum = int(chosen)
	info.IdxStr = chosen.String()
	return nil
}

// planner picks the constraints whose values Filter gets.
type planner struct {
	info  *sqlite3.IndexInfo
	taken int
}

const anyColumn = -2 // for LIMIT and OFFSET; -1 is the rowid

// take asks for the value of a usable constraint, if there is one. Unless omit is set, SQLite still applies it.
func (p *planner) take(op sqlite3.IndexConstraintOp, column int, omit bool) bool {
	for i, c := range p.info.Constraint {
		if c.Usable && c.Op == op && (column == anyColumn || c.Column == column) {
			p.taken++
			p.info.ConstraintUsage[i] = sqlite3.IndexConstraintUsage{ArgvIndex: p.taken, Omit: omit}
			return true
		}
	}
	return false
}

func (p *planner) isOffered(column int) bool {
	return slices.ContainsFunc(p.info.Constraint, func(c sqlite3.IndexConstraint) bool {
		return c.Op == sqlite3.INDEX_CONSTRAINT_EQ && c.Column == column
	})
}

func (p *planner) planColors() plan {
	info := p.info
	if p.take(sqlite3.INDEX_CONSTRAINT_EQ, colorColumn, false) {
		// The answer is kept while the arguments repeat, but SQLite does not say whether they will. At the cost
		// of a whole query, this plan goes inside a join only if few rows lead to it.
		info.EstimatedCost = queryCost
		info.EstimatedRows = 1
		return oneColor
	}
	// No color comes twice, so later terms of the order decide nothing.
	info.OrderByConsumed = len(info.OrderBy) > 0 && info.OrderBy[0].Column == colorColumn
	if !info.OrderByConsumed || !info.OrderBy[0].Desc {
		return 0
	}
	// SQLite offers no LIMIT in a join, and asks again without it if a condition is left that could drop a row.
	// Even so the limit only sizes the first read: a scan goes on for as long as SQLite wants rows.
	if !p.take(sqlite3.INDEX_CONSTRAINT_LIMIT, anyColumn, false) {
		return descending
	}
	if !p.take(sqlite3.INDEX_CONSTRAINT_OFFSET, anyColumn, false) {
		return descending | withLimit
	}
	return descending | withLimit | withOffset
}
