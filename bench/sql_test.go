package main

import "testing"

func TestSQLJoinsAgreeWithAScan(t *testing.T) {
	report, err := run(t, "sql", "--work", t.TempDir(), "--corpus", generatedFolder(t), "--repeats", "1")
	expectReport(t, report, err, `302 files`, `(?s)the newest 10 rows.*all rows`, `tinct, in Go, join`+fiveFigures,
		`FTS5, in C, subquery`+fiveFigures, "'1 2 3'`, in Go, join"+fiveFigures, `floor: no search, in Go`+fiveFigures,
		`fastest FTS5 over fastest tinct`+fiveFigures)
}
