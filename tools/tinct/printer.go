package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/tinct/tinct/engine"
)

const printBufferSize = 64 << 10

// printer streams answers as plain lines or JSON, in constant memory.
type printer struct {
	stdout, stderr              io.Writer
	json, countOnly, ids, stats bool
	limit                       uint64

	buffer   []byte
	lead     []byte // begins each plain line
	listed   bool   // the current answer has printed a result
	writeErr error
}

// print writes one answer. line is the query's place in a batch, or 0.
func (p *printer) print(ctx context.Context, found answer, line int) error {
	p.lead, p.listed = p.lead[:0], false
	if line > 0 {
		p.lead = append(strconv.AppendInt(p.lead, int64(line), 10), '\t')
	}
	if p.json {
		p.buffer = strconv.AppendUint(append(p.buffer, `{"count":`...), found.count, 10)
	}
	nameBlocks, err := p.printResults(ctx, found)
	if err != nil {
		return err
	}
	if p.json {
		stats, err := json.Marshal(newJSONStats(found.stats, nameBlocks))
		if err != nil {
			return err
		}
		p.buffer = append(append(append(p.buffer, `,"stats":`...), stats...), "}\n"...)
	}
	// A program that feeds a batch waits for each answer before it asks again.
	p.flush()
	if p.stats && p.writeErr == nil {
		_, _ = fmt.Fprintf(p.stderr, "%s%s\n", p.lead, describeStats(found, nameBlocks))
	}
	return p.writeErr
}

func (p *printer) printResults(ctx context.Context, found answer) (nameBlocks int64, err error) {
	switch {
	case p.countOnly && p.json:
		return 0, nil
	case p.countOnly:
		p.beginResult()
		p.buffer = strconv.AppendUint(p.buffer, found.count, 10)
		p.endResult()
		return 0, nil
	case p.json:
		p.buffer = append(p.buffer, `,"results":[`...)
		nameBlocks, err = found.list(ctx, p)
		p.buffer = append(p.buffer, ']')
		return nameBlocks, err
	}
	return found.list(ctx, p)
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

// number prints a result that is a color's number, like name.
func (p *printer) number(color uint32) bool {
	p.beginResult()
	p.buffer = strconv.AppendUint(p.buffer, uint64(color), 10)
	return p.endResult()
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
}

func newJSONStats(stats engine.Stats, nameBlocks int64) jsonStats {
	return jsonStats{
		Blocks:      stats.Blocks,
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

func describeStats(found answer, nameBlocks int64) string {
	stats, mode := found.stats, "buffered"
	if stats.Direct {
		mode = "direct"
	}
	return fmt.Sprintf("results %d, blocks %d (bound %d), bytes %d, reads %d, rounds %d, cache hits %d, name blocks %d, %.1f µs, %s I/O",
		found.count, stats.Blocks, stats.BoundBlocks, stats.Bytes, stats.Reads, stats.Rounds, stats.CacheHits, nameBlocks, micros(stats.Elapsed), mode)
}
