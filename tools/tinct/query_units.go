package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/endpoint"
)

// unitCheck is what a run remembers to warn, once, of a query in another unit than its keys.
type unitCheck struct {
	silent    bool // it has warned, or must not
	hasSample bool
	sample    int64 // the first key that is not 0
}

func (r *queryRun) warnOfUnit(format string, args ...any) {
	if !r.units.silent {
		r.units.silent = true
		printMessage(r.printer.stderr, "tinct: warning: "+fmt.Sprintf(format, args...))
	}
}

// epochUnit names the unit in which n would be a time from 1973 to 2128, or is empty.
func epochUnit(n int64) string {
	size := math.Abs(float64(n))
	for _, unit := range []string{"seconds", "milliseconds", "microseconds", "nanoseconds"} {
		if 1e8 <= size && size < 5e9 {
			return unit
		}
		size /= 1000
	}
	return ""
}

// checkIntegerUnit compares the ends of a range with the integer keys, whose unit the index does not record.
func (r *queryRun) checkIntegerUnit(ctx context.Context, ends []endpoint.Endpoint, isEmpty bool) error {
	hasTime := ends[0].IsTime || ends[1].IsTime
	var numbers []int64
	for _, end := range ends {
		if n, ok := end.Integer(); ok && n != 0 {
			numbers = append(numbers, n)
		}
	}
	// A range in the wrong unit finds nothing, or with one end open everything. Others are spared the reads.
	isOpen := len(numbers) == 1 && epochUnit(numbers[0]) != ""
	if r.units.silent || !hasTime && !isOpen && (!isEmpty || len(numbers) == 0) {
		return nil
	}
	key, err := r.sampleKey(ctx)
	if err != nil || key == 0 {
		return err
	}
	const leastNanoseconds = 1e16 // above any microseconds so far; in nanoseconds, April 1970
	isNear := func(n int64) bool {
		ratio := math.Abs(float64(n) / float64(key))
		return 0.01 < ratio && ratio < 100
	}
	switch {
	case hasTime && math.Abs(float64(key)) < leastNanoseconds:
		r.warnOfUnit("dates count as nanoseconds since 1970, which makes the key %d mean %s; if the keys have another unit, give LO and HI as integers, or rebuild with --key-type time and --time-format",
			key, time.Unix(0, key).UTC().Format(time.RFC3339Nano))
	case len(numbers) == 0 || epochUnit(key) == "" || slices.ContainsFunc(numbers, isNear):
	case epochUnit(key) == "nanoseconds":
		r.warnOfUnit("the keys, such as %d, look like nanoseconds since 1970, and %d seems to be in another unit; give dates, or name the unit as in --time-format unix", key, numbers[0])
	default:
		r.warnOfUnit("the keys, such as %d, look like %s since 1970, and %d seems to be in another unit; give LO and HI in the keys' unit", key, epochUnit(key), numbers[0])
	}
	return nil
}

// sampleKey returns the first key that is not 0, or else 0.
func (r *queryRun) sampleKey(ctx context.Context) (int64, error) {
	if r.units.hasSample {
		return r.units.sample, nil
	}
	r.units.hasSample = true
	// These reads are no part of the query, so --explain must not see them.
	keys := r.index.Keys(engine.WithTrace(ctx, nil), nil)
	for key := range keys.All() {
		r.units.sample, _ = engine.KeyInt(key)
		if r.units.sample != 0 {
			break
		}
	}
	return r.units.sample, keys.Err()
}

// checkTextOrder explains why a range of numbers, times or addresses may have found nothing among text.
func (r *queryRun) checkTextOrder(args []string) {
	var looks keyLooks
	for _, arg := range args {
		looks.add([]byte(arg))
	}
	if r.info.Kind == "pairs" && isTyped(looks.all) {
		r.warnOfUnit("LO and HI look like %s, but this index orders its keys as text; if they are such, rebuild it with --key-type %s", typeNouns[looks.all], looks.all)
	}
}
