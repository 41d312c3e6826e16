package main

import (
	"strings"
	"testing"
)

func TestRemoteAgreesWithAScanAndWithTheServer(t *testing.T) {
	t.Parallel()
	report, err := run(t, "remote", "--work", t.TempDir(), "--corpus", generatedFolder(t), "--events", "20k",
		"--delay", "0", "--queries", "2", "--readers", "1,2", "--span", "1ms")
	// With no delay the requests of a round need not overlap, so only the rounds of Stats are exact.
	const oneTo3, oneTo5 = ` +[\d.]+ \([1-3]\) \|`, ` +[\d.]+ \([1-5]\) \|`
	const threeTables = `[^#]*Stats. *\|(%s)+\n[^#]*Stats. *\|(%s)+\n[^#]*Stats. *\|(%s)+\n`
	expectReport(t, report, err, `\*\*Simulated:\*\*`, `in 5 segments, with 302 documents of which 3 are deleted`,
		`file over HTTP, most requests: [12], with a target of 2: met`, `file on S3, most requests: [12], with a target of 2: met`,
		`file on S3, most requests: 1, with a target of 1: met`, `collection on S3, most requests: 5, with a target of 5: met`,
		`their names \(simulated\)`+strings.ReplaceAll(threeTables, "%s", oneTo3),
		`ranges \(simulated\)`+strings.ReplaceAll(threeTables, "%s", oneTo5),
		`collection on S3 *\| +2 \|( +[\d.,]+ \|){3}`, `documents in a commit`, `20,000 events: ranges`)
}

func TestRemoteRefusesBadFlags(t *testing.T) {
	for flag, value := range map[string]string{
		"--rate": "0", "--delay": "-1s", "--queries": "0", "--collection-documents": "0", "--readers": "1,0", "--span": "0", "--events": "10",
	} {
		if _, err := run(t, "remote", "--work", t.TempDir(), flag, value); err == nil || !strings.HasPrefix(err.Error(), flag) {
			t.Errorf("%s %s gave %v", flag, value, err)
		}
	}
}
