package sqlite

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strings"

	"github.com/ncruces/go-sqlite3"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/endpoint"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/timetext"
)

// argument is a copy of one of SQLite's values.
type argument struct {
	parameter string
	kind      sqlite3.Datatype
	integer   int64
	real      float64
	text      string // the bytes of a text or a blob, or a number as SQLite spells it
}

func newArgument(parameter string, value sqlite3.Value) argument {
	a := argument{parameter: parameter, kind: value.Type()}
	switch a.kind {
	case sqlite3.INTEGER:
		a.integer = value.Int64()
	case sqlite3.FLOAT:
		a.real = value.Float()
	case sqlite3.BLOB:
		a.text = string(value.RawBlob())
		return a
	}
	a.text = value.Text()
	return a
}

func hasNull(args []argument) bool {
	return slices.ContainsFunc(args, func(a argument) bool { return a.kind == sqlite3.NULL })
}

// result gives the argument back, as the value of its hidden column.
func (a argument) result(ctx sqlite3.Context) {
	switch a.kind {
	case sqlite3.INTEGER:
		ctx.ResultInt64(a.integer)
	case sqlite3.FLOAT:
		ctx.ResultFloat(a.real)
	case sqlite3.BLOB:
		ctx.ResultBlob([]byte(a.text))
	default:
		ctx.ResultText(a.text)
	}
}

// refuse names the parameter in an error, if there is one.
func (a argument) refuse(err error) error {
	if err == nil {
		return nil
	}
	return fault.Invalid("%s: %v", a.parameter, err)
}

func hasTextKeys(info *engine.Info) bool {
	return info.KeyType == engine.TypeText || info.KeyType == "" // the engine has the error for points
}

func textQuery(query func(string) engine.Query) func(*engine.Info, []argument) (engine.Query, error) {
	return func(info *engine.Info, args []argument) (engine.Query, error) {
		if !hasTextKeys(info) {
			reason := fmt.Sprintf("its keys are of type %s, which has ranges but no prefixes or words", info.KeyType)
			return engine.Query{}, &engine.NotBuiltError{Reason: reason}
		}
		return query(args[0].text), nil
	}
}

func rangeQuery(info *engine.Info, args []argument) (engine.Query, error) {
	lo, hi := args[0], args[1]
	if hasTextKeys(info) {
		return engine.RangeQuery([]byte(lo.text), []byte(hi.text)), nil
	}
	if info.KeyType == engine.TypeIP {
		return addressQuery(lo, hi)
	}
	low, lowErr := lo.key(info.KeyType)
	high, highErr := hi.key(info.KeyType)
	first, last := endpoint.Between(low, high)
	return engine.RangeQuery(engine.IntKey(first), engine.IntKey(last)), cmp.Or(lowErr, highErr)
}

// addressQuery runs from the start of lo to the end of hi, either of which may be a block.
func addressQuery(lo, hi argument) (engine.Query, error) {
	first, _, lowErr := lo.block()
	_, last, highErr := hi.block()
	if lo.infinity() > 0 || hi.infinity() < 0 {
		// No address is infinite, so ask for an empty range.
		first, last = netip.IPv6Loopback(), netip.IPv6Unspecified()
	}
	return engine.RangeQuery(engine.IPKey(first), engine.IPKey(last)), cmp.Or(lowErr, highErr)
}

// infinity is 1 for 'inf' and 9e999, -1 for their negatives, and else 0.
func (a argument) infinity() int {
	switch {
	case a.kind == sqlite3.TEXT:
		return endpoint.Infinity(a.text)
	case math.IsInf(a.real, 0):
		return cmp.Compare(a.real, 0)
	}
	return 0
}

func (a argument) block() (first, last netip.Addr, err error) {
	text := a.text
	if a.infinity() != 0 {
		text = "::/0"
	}
	if a.kind != sqlite3.BLOB {
		first, last, err = endpoint.ParseBlock(text)
		return first, last, a.refuse(err)
	}
	address, ok := netip.AddrFromSlice([]byte(text))
	if !ok {
		err = fmt.Errorf("an IP address has 4 or 16 bytes, and this blob has %d", len(text))
	}
	return address, address, a.refuse(err)
}

// key is coordinate for the keys of pairs. Integer keys may have been built from times, so they take those too.
func (a argument) key(keyType engine.KeyType) (endpoint.Endpoint, error) {
	end, err := a.coordinate(keyType)
	if err != nil && keyType == engine.TypeInt && timetext.Resembles(a.text) {
		return a.coordinate(engine.TypeTime)
	}
	return end, err
}

// coordinate reads one end of a range of integers, floats or times.
func (a argument) coordinate(valueType engine.KeyType) (end endpoint.Endpoint, err error) {
	switch {
	case a.kind == sqlite3.BLOB:
		err = fmt.Errorf("a blob is not a value of type %s", valueType)
	case valueType == engine.TypeFloat:
		end, err = a.amongFloats()
	case valueType == engine.TypeTime:
		end, err = a.amongTimes()
	default:
		end, err = a.amongIntegers()
	}
	return end, a.refuse(err)
}

const pastInt64 = 1 << 63

func (a argument) amongIntegers() (endpoint.Endpoint, error) {
	whole := math.Floor(a.real)
	switch {
	case a.kind == sqlite3.TEXT:
		return endpoint.ParseInt(a.text)
	case a.kind == sqlite3.INTEGER:
		return endpoint.At(a.integer), nil
	case whole >= pastInt64:
		return endpoint.AboveAll, nil
	case whole < -pastInt64:
		return endpoint.BelowAll, nil
	case whole < a.real:
		return endpoint.JustAbove(int64(whole)), nil
	}
	return endpoint.At(int64(whole)), nil
}

func (a argument) amongFloats() (endpoint.Endpoint, error) {
	if a.kind == sqlite3.TEXT {
		value, err := endpoint.ParseFloat(a.text)
		return endpoint.At(engine.FloatCoord(value)), err
	}
	if a.kind == sqlite3.FLOAT {
		return endpoint.At(engine.FloatCoord(a.real)), nil
	}
	// SQLite compares exactly, and an integer past 2^53 may lie between two floats. Their coordinates are neighbours.
	rounded := float64(a.integer)
	coord := engine.FloatCoord(rounded)
	switch {
	case rounded >= pastInt64 || int64(rounded) > a.integer:
		return endpoint.JustAbove(coord - 1), nil
	case int64(rounded) < a.integer:
		return endpoint.JustAbove(coord), nil
	}
	return endpoint.At(coord), nil
}

func (a argument) amongTimes() (endpoint.Endpoint, error) {
	if a.kind != sqlite3.TEXT && a.infinity() != 0 {
		return a.amongIntegers()
	}
	if a.kind != sqlite3.TEXT {
		return endpoint.Endpoint{}, fmt.Errorf("%s is a number, whose unit is unknown; for seconds since 1970 write datetime(%[1]s, 'unixepoch')", a.text)
	}
	end, err := endpoint.ParseTime(a.text, &timetext.Format{})
	if err != nil && strings.Contains(errors.Unwrap(err).Error(), "--time-format") {
		// The advice after the cause is about a flag that only the command has.
		cause, _, _ := strings.Cut(errors.Unwrap(err).Error(), ";")
		err = fmt.Errorf("%s %s; write it as 2024-03-31 or 2024-03-31T14:05:09.25+02:00", fault.Excerpt(a.text), cause)
	}
	return end, err
}
