package input

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"github.com/tinct/tinct/internal/fault"
)

// Row holds one row's values, indexed like the consumer's columns. It is valid
// only during the call that receives it.
type Row struct{ values []value }

type value struct {
	present bool
	text    []byte
	integer int64
	real    float64
	isTime  bool
	decoded []byte // backs text when the field was not UTF-8
}

// Has reports whether the file has this optional column.
func (r *Row) Has(column int) bool { return r.values[column].present }

// Text returns the value of a Text column.
func (r *Row) Text(column int) []byte { return r.values[column].text }

// Int returns the value of an Integer or IntegerOrTime column.
func (r *Row) Int(column int) int64 { return r.values[column].integer }

// IsTime reports whether an IntegerOrTime value was written as a date or timestamp.
func (r *Row) IsTime(column int) bool { return r.values[column].isTime }

// Uint returns the value of an Unsigned column.
func (r *Row) Uint(column int) uint64 { return uint64(r.values[column].integer) }

// Real returns the value of a Real column.
func (r *Row) Real(column int) float64 { return r.values[column].real }

// Rows calls yield with each data row of path. An error from yield comes back
// with the file and line, unless it is a BadRow and those are skipped.
func (r *Reader) Rows(ctx context.Context, path string, columns []Column, options RowOptions, yield func(*Row) error) error {
	sought := columns
	picked := Column{}
	if last := len(columns) - 1; columns[last].Pick != "" {
		sought = columns[:last]
		picked = columns[last]
	}
	if chosen := len(options.Columns); chosen > 0 && (chosen < countRequired(sought) || chosen > len(sought)) {
		return fmt.Errorf("--columns needs one entry for each of %s, but has %d", roles(sought), chosen)
	}
	t := table{reader: r, path: path, columns: columns, sought: sought, picked: picked, options: options, yield: yield, line: 1}
	t.row.values = make([]value, len(columns))
	var err error
	if isParquet(path) {
		err = t.readParquet(ctx)
	} else {
		err = r.withText(ctx, path, t.readText)
	}
	if err == nil {
		t.reportSkipped()
	}
	return err
}

// table is the state of reading one file of rows.
type table struct {
	reader   *Reader
	path     string
	columns  []Column
	sought   []Column // all but the picked one
	picked   Column
	options  RowOptions
	decoding decoding
	scanner  *scanner
	fallback westernFallback
	row      Row
	yield    func(*Row) error

	format        splitter
	layout        layout
	usuallyHeaded bool // the format is CSV
	line          int  // the line that a message is about

	goodRows, badRows int64
	comments          commentLog
	warned            []string // the topics of warnOnce
}

func (t *table) warn(message string) { t.reader.warnAt(t.path, t.line, message) }

// warnOnce gives only the file's first warning on a topic.
func (t *table) warnOnce(topic, message string) {
	if !slices.Contains(t.warned, topic) {
		t.warned = append(t.warned, topic)
		t.warn(message)
	}
}

// quotedRecord quotes the start of the current record for a message.
func (t *table) quotedRecord() string {
	return fault.Excerpt(sampleCell(bytes.TrimRight(t.scanner.raw, "\r\n")))
}

func (t *table) readText(text io.Reader, decoding decoding) error {
	t.decoding = decoding
	t.scanner = newScanner(text)
	err := t.detect()
	for err == nil {
		err = t.readRecord()
	}
	if err == io.EOF { //nolint:errorlint // a parse error that wraps io.EOF is not the end
		return nil
	}
	return errorAt(t.path, t.line, err)
}

// readRecord passes on the next record if it is a good row, or returns io.EOF.
func (t *table) readRecord() error {
	err := t.scanner.next(t.format)
	t.line = t.scanner.line
	switch {
	case err != nil:
		return t.skipUnparsed(err)
	case t.line < t.layout.firstLine:
		return nil
	case t.repeatsHeader():
		t.warnOnce("header", "skipped a repeat of the header, and will skip any more")
		return nil
	case t.startsWithMark():
		err = t.takeMarked(t.takeRecord)
	default:
		err = t.takeRecord()
	}
	if err == nil || !isBadRow(err) {
		return err
	}
	if misfit, ok := errors.AsType[widthError](err); ok && !t.options.SkipBadRows {
		if err := t.explainNewWidth(misfit); err != nil {
			return err
		}
	}
	return t.refuse(err)
}

// skipUnparsed goes on from a record that could not be split, if it may.
func (t *table) skipUnparsed(err error) error {
	if late, ok := errors.AsType[lateMemberError](err); ok {
		return late
	}
	switch {
	case !isBadRow(err):
		return err
	case t.line < t.layout.firstLine:
	case t.startsWithMark() && !errors.Is(err, errRowTooLong):
		t.skipComment()
	default:
		if err := t.refuse(err); err != nil {
			return err
		}
	}
	return t.scanner.dropLine()
}

func (t *table) takeRecord() error {
	fields := t.scanner.record.fields
	if err := t.checkWidth(fields); err != nil {
		return BadRow(err)
	}
	if t.layout.doubtedLine > 0 && t.spellsRoles(fields) {
		t.warnOnce("late header", fmt.Sprintf("took %s for data; --no-header confirms it, and --skip-lines %d makes it the header", t.quotedRecord(), t.line-1))
	}
	trusted := t.decoding == rawBytes || t.decoding != transcoded && utf8.Valid(t.scanner.raw)
	return t.take(fields, trusted)
}

// take yields the row that has these fields, whose text is checked unless it is trusted.
func (t *table) take(fields [][]byte, trusted bool) error {
	if err := t.fill(fields, trusted); err != nil {
		return BadRow(err)
	}
	if err := t.yield(&t.row); err != nil {
		return err
	}
	t.goodRows++
	return nil
}

// spellsRoles spots a header far down a file that was taken to have none.
func (t *table) spellsRoles(fields [][]byte) bool {
	for i, at := range t.layout.positions[:countRequired(t.sought)] {
		role := t.columns[i].Role
		if len(fields[at]) != len(role) || !bytes.EqualFold(fields[at], []byte(role)) {
			return false
		}
	}
	return true
}

// repeatsHeader spots the header of a second file joined to the first.
func (t *table) repeatsHeader() bool {
	header := t.layout.header
	fields := t.scanner.record.fields
	if len(fields) != len(header) {
		return false
	}
	for i, field := range fields {
		if string(bytes.TrimPrefix(field, []byte("\ufeff"))) != header[i] {
			return false
		}
	}
	return true
}

// fill takes each column's value from fields.
func (t *table) fill(fields [][]byte, trusted bool) error {
	for i, at := range t.layout.positions {
		if at == absent {
			continue
		}
		column := &t.columns[i]
		value := &t.row.values[i]
		value.present = true
		value.text = fields[at]
		var err error
		switch {
		case value.text == nil && !column.MayBeNull:
			err = errors.New("is missing, null or nested; it must be a string or a number")
		case len(value.text) == 0 && !column.MayBeEmpty:
			err = errors.New("is empty")
		case column.Kind != Text:
			err = t.parseNumber(column.Kind, value)
		case !trusted:
			err = t.checkEncoding(value)
		}
		if err != nil {
			return fmt.Errorf("the %s %w", column.Role, err)
		}
	}
	return nil
}

func (t *table) parseNumber(kind Kind, value *value) (err error) {
	format, isDelimited := t.format.(*delimited)
	decimal := t.options.Decimal
	value.isTime = kind == IntegerOrTime && looksLikeTime(value.text)
	switch {
	case value.isTime:
		value.integer, err = parseTimeKey(value.text)
	case kind == Formatted:
	case kind == Real:
		// Semicolons are the mark of a locale whose dots group digits.
		value.real, err = decimal.parseReal(value.text, isDelimited && format.delimiter == ';')
	case kind == Unsigned:
		var n uint64
		n, err = decimal.parseUnsigned(value.text)
		value.integer = int64(n)
	default:
		value.integer, err = decimal.parseInteger(value.text)
	}
	return err
}

// checkEncoding makes a value UTF-8, or refuses to guess.
func (t *table) checkEncoding(value *value) (err error) {
	var guess string
	switch {
	case t.decoding == transcoded:
		if bytes.Contains(value.text, []byte("\ufffd")) {
			guess = "found U+FFFD, the mark of bytes that could not be decoded; check --encoding"
		}
	case utf8.Valid(value.text):
	case t.decoding == declaredUTF8 || !looksWestern(value.text):
		return fmt.Errorf("%s is not UTF-8; name its code page, as in --encoding windows-1251, or keep the bytes with --encoding binary", fault.Excerpt(string(value.text)))
	default:
		value.decoded, _, err = transform.Append(&t.fallback, value.decoded[:0], value.text)
		value.text = value.decoded
		guess = "bytes that are not UTF-8 are read as Windows-1252; --encoding names another code page, and --encoding binary keeps them"
	}
	if guess != "" {
		t.warnOnce("encoding", guess)
	}
	return err
}
