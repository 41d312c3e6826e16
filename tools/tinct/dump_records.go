package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tinct/tinct/colored"
	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/outline"
	"github.com/tinct/tinct/layout"
	"github.com/tinct/tinct/pager"
)

// structures is an index as the packages below engine see it.
type structures struct {
	info    engine.Info
	points  *layout.Index  // nil without a three-sided index
	colored *colored.Index // nil in an index of points
	names   *colored.Names
}

func (d *dump) openStructures(ctx context.Context) (s structures, err error) {
	if s.info, err = readInfo(d.path, engine.Options{}); err != nil {
		return s, err
	}
	r := d.file.Begin(ctx)
	defer r.End()
	if s.info.Kind == "points" {
		s.points, err = layout.Open(d.file, r)
		return s, err
	}
	if s.colored, err = colored.Open(d.file, r); err != nil {
		return s, err
	}
	s.points = s.colored.ThreeSided()
	s.names, err = colored.OpenNames(d.file)
	return s, err
}

// spell gives a cell as the user wrote it, and says whether it is a number.
func (s *structures) spell(c outline.Cell) (text string, isNumber bool) {
	switch {
	case c.Unit == outline.UnitKey && s.info.IntKeys:
		if n, ok := engine.KeyInt([]byte(c.Text)); ok {
			return strconv.FormatInt(n, 10), true
		}
		return fmt.Sprintf("0x%x", c.Text), false
	case c.Unit == outline.UnitKey, c.Unit == outline.UnitText:
		return c.Text, false
	case c.Unit == outline.UnitNumber, s.colored != nil:
		return strconv.FormatUint(c.Number, 10), true
	case c.Unit == outline.UnitY && s.info.Above:
		return strconv.FormatInt(int64(c.Number^math.MaxInt64), 10), true
	}
	return strconv.FormatInt(int64(c.Number^1<<63), 10), true
}

func (s *structures) text(c outline.Cell) string {
	text, _ := s.spell(c)
	if text == "" {
		return `""`
	}
	return text
}

func (s *structures) json(c outline.Cell) json.RawMessage {
	text, isNumber := s.spell(c)
	if isNumber {
		return json.RawMessage(text)
	}
	return appendJSONString(nil, []byte(text))
}

type jsonRecord struct {
	Kind    string                     `json:"kind"`
	Offset  int64                      `json:"offset"` // in the block; negative if it began in an earlier one
	Size    int64                      `json:"size"`
	Facts   map[string]json.RawMessage `json:"facts,omitempty"`
	Columns []string                   `json:"columns,omitempty"`
	Rows    [][]json.RawMessage        `json:"rows,omitempty"`
}

// decode gives the block's records for JSON and as tables.
func (d *dump) decode(ctx context.Context, section *pager.Section) (records []jsonRecord, tables [][]string, err error) {
	s, err := d.openStructures(ctx)
	if err != nil {
		return nil, nil, err
	}
	found, err := d.file.Decode(ctx, d.block, func(a *pager.Audit) {
		if s.colored != nil {
			s.colored.Audit(a, s.names)
		} else {
			s.points.Audit(a)
		}
	})
	for _, r := range found {
		offset := r.Offset - (d.block-section.FirstBlock)*int64(section.Payload())
		record := jsonRecord{r.Kind, offset, r.Size, map[string]json.RawMessage{}, r.Columns, nil}
		tables = append(tables, nil, []string{fmt.Sprintf("%s: %s at byte %d", r.Kind, counted(r.Size, "byte"), offset)})
		for _, fact := range r.Facts {
			record.Facts[strings.ReplaceAll(fact.Name, " ", "_")] = s.json(fact.Cell)
			tables = append(tables, []string{"  " + fact.Name, s.text(fact.Cell)})
		}
		if len(r.Rows) > 0 && len(r.Facts) > 0 {
			tables = append(tables, nil)
		}
		if len(r.Rows) > 0 {
			tables = append(tables, append([]string{""}, r.Columns...))
		}
		for _, row := range r.Rows {
			values, texts := make([]json.RawMessage, len(row)), make([]string, 1+len(row))
			for i, cell := range row {
				values[i], texts[1+i] = s.json(cell), s.text(cell)
			}
			record.Rows, tables = append(record.Rows, values), append(tables, texts)
		}
		records = append(records, record)
	}
	return records, tables, err
}
