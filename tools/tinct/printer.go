package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/tools/internal/keytext"
)

const printBufferSize = 64 << 10

// printer streams answers as plain lines or JSON, in constant memory.
type printer struct {
	stdout, stderr       io.Writer
	json, countOnly, ids bool
	stats, explain       bool
	isRemote             bool
	limit                uint64 // 0 with countOnly

	buffer   []byte
	lead     []byte // begins each plain line
	listed   bool   // the current answer has printed a result
	writeErr error
}

// print writes one answer. line is the query's place in a batch, or 0.
func (p *printer) print(ctx context.Context, found *answer, reads *explanation, line int) (err error) {
	p.lead = p.lead[:0]
	p.listed = false
	if line > 0 {
		p.lead = append(strconv.AppendInt(p.lead, int64(line), 10), '\t')
	}
	var nameBlocks int64
	if p.json {
		nameBlocks, err = p.printJSON(ctx, found, reads)
	} else {
		nameBlocks, err = p.printPlain(ctx, found)
	}
	if err != nil {
		return err
	}
	// A program that feeds a batch waits for each answer before it asks again.
	p.flush()
	if p.writeErr != nil {
		return p.writeErr
	}
	var remarks []string
	if found.remark != "" && !p.json {
		remarks = append(remarks, found.remark)
	}
	if p.explain && !p.json {
		remarks = append(remarks, reads.lines(found.stats, nameBlocks)...)
	}
	if p.stats {
		remarks = append(remarks, p.describeStats(found, nameBlocks))
	}
	for _, remark := range remarks {
		_, _ = fmt.Fprintf(p.stderr, "%s%s\n", p.lead, plain(remark))
	}
	return nil
}

func (p *printer) printPlain(ctx context.Context, found *answer) (nameBlocks int64, err error) {
	nameBlocks, err = found.list(ctx, p)
	if p.countOnly {
		p.beginResult()
		p.buffer = strconv.AppendUint(p.buffer, found.count, 10)
		p.endResult()
	}
	return nameBlocks, err
}

func (p *printer) printJSON(ctx context.Context, found *answer, reads *explanation) (nameBlocks int64, err error) {
	p.buffer = append(p.buffer, '{')
	if !found.streams {
		p.buffer = fmt.Appendf(p.buffer, `"count":%d,`, found.count)
	}
	if !p.countOnly {
		p.buffer = append(p.buffer, `"results":[`...)
	}
	nameBlocks, err = found.list(ctx, p)
	if err != nil {
		return 0, err
	}
	if !p.countOnly {
		p.buffer = append(p.buffer, "],"...)
	}
	if found.streams {
		p.buffer = fmt.Appendf(p.buffer, `"count":%d,`, found.count)
	}
	last := struct {
		Stats   jsonStats    `json:"stats"`
		Explain *explanation `json:"explain,omitempty"`
	}{Stats: newJSONStats(found.stats, nameBlocks)}
	if p.explain {
		last.Explain = reads
	}
	object, err := json.Marshal(last)
	if err != nil {
		return 0, err
	}
	p.buffer = append(p.buffer, found.members...)
	p.buffer = append(p.buffer, object[len("{"):]...)
	p.buffer = append(p.buffer, '\n')
	return nameBlocks, nil
}

// name prints a result that is text, and reports whether output still works.
func (p *printer) name(name []byte) bool {
	p.beginResult()
	if p.json {
		p.buffer = appendJSONString(p.buffer, name)
	} else {
		p.buffer = appendPlain(p.buffer, name)
	}
	return p.endResult()
}

// number prints a result that is a number, like name.
func (p *printer) number(n int64) bool {
	p.beginResult()
	p.buffer = strconv.AppendInt(p.buffer, n, 10)
	return p.endResult()
}

// key prints a result that is a key, like name.
func (p *printer) key(keyType engine.KeyType, key []byte) bool {
	if !isTyped(keyType) {
		return p.name(key)
	}
	text, isNumber := keytext.Key(keyType, key)
	if !isNumber {
		return p.name([]byte(text))
	}
	p.beginResult()
	p.buffer = append(p.buffer, text...)
	return p.endResult()
}

// points prints results that are points, like name.
func (p *printer) points(points []engine.Point, xType, yType engine.KeyType) bool {
	before, separator, after := "", byte('\t'), ""
	if p.json {
		before, separator, after = "[", ',', "]"
	}
	for _, point := range points {
		p.beginResult()
		p.buffer = p.appendCoord(append(p.buffer, before...), xType, point.X)
		p.buffer = p.appendCoord(append(p.buffer, separator), yType, point.Y)
		p.buffer = strconv.AppendUint(append(p.buffer, separator), point.ID, 10)
		p.buffer = append(p.buffer, after...)
		p.endResult()
	}
	return p.writeErr == nil
}

func (p *printer) appendCoord(dst []byte, coordType engine.KeyType, coord int64) []byte {
	if !p.json || keytext.IsNumber(coordType, coord) {
		return keytext.AppendCoord(dst, coordType, coord)
	}
	dst = keytext.AppendCoord(append(dst, '"'), coordType, coord)
	return append(dst, '"')
}

func (p *printer) beginResult() {
	if !p.json {
		p.buffer = append(p.buffer, p.lead...)
	} else if p.listed {
		p.buffer = append(p.buffer, ',')
	}
	p.listed = true
}

func (p *printer) endResult() bool {
	if !p.json {
		p.buffer = append(p.buffer, '\n')
	}
	if len(p.buffer) >= printBufferSize {
		p.flush()
	}
	return p.writeErr == nil
}

func (p *printer) flush() {
	if p.writeErr == nil && len(p.buffer) > 0 {
		_, p.writeErr = p.stdout.Write(p.buffer)
	}
	p.buffer = p.buffer[:0]
}

// jsonStats is the "stats" member of --json, which scripts rely on.
type jsonStats struct {
	Blocks      int64   `json:"blocks"`
	Bytes       int64   `json:"bytes"`
	Reads       int64   `json:"reads"`
	Rounds      int64   `json:"rounds"`
	CacheHits   int64   `json:"cache_hits"`
	BoundBlocks int64   `json:"bound_blocks"`
	NameBlocks  int64   `json:"name_blocks"`
	Micros      float64 `json:"micros"`
	Direct      bool    `json:"direct"`
	GapBlocks   int64   `json:"gap_blocks"`
}

func newJSONStats(stats engine.Stats, nameBlocks int64) jsonStats {
	return jsonStats{
		Blocks:      stats.Blocks,
		GapBlocks:   stats.GapBlocks,
		Bytes:       stats.Bytes,
		Reads:       stats.Reads,
		Rounds:      stats.Rounds,
		CacheHits:   stats.CacheHits,
		BoundBlocks: stats.BoundBlocks,
		NameBlocks:  nameBlocks,
		Micros:      micros(stats.Elapsed),
		Direct:      stats.Direct,
	}
}

func micros(elapsed time.Duration) float64 { return float64(elapsed) / float64(time.Microsecond) }

func (p *printer) describeStats(found *answer, nameBlocks int64) string {
	stats := found.stats
	mode := "buffered"
	switch {
	case stats.Direct:
		mode = "direct"
	case p.isRemote:
		mode = "remote"
	}
	line := fmt.Sprintf("results %d, blocks %d (bound %d), bytes %d, reads %d, rounds %d, cache hits %d, name blocks %d, %.1f µs, %s I/O",
		found.count, stats.Blocks, stats.BoundBlocks, stats.Bytes, stats.Reads, stats.Rounds, stats.CacheHits, nameBlocks, micros(stats.Elapsed), mode)
	if stats.GapBlocks > 0 {
		line += fmt.Sprintf(", gap blocks %d", stats.GapBlocks)
	}
	return line
}
