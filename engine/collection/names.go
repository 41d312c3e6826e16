package collection

import (
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"regexp"
	"strconv"
)

// A collection's files have names such as manifest-0000000000000007 and segment-00c0ffee00c0ffee00c0ffee.tinct.
const (
	manifestPrefix = "manifest-"
	segmentPrefix  = "segment-"
	segmentIDSize  = 12
)

var (
	manifestPattern = regexp.MustCompile(`^manifest-([0-9]{16})$`)
	segmentPattern  = regexp.MustCompile(`^segment-[0-9a-f]{24}\.tinct$`)
)

func manifestName(number int64) string { return fmt.Sprintf("%s%016d", manifestPrefix, number) }

// manifestNumber is 0 for the name of any other file.
func manifestNumber(name string) int64 {
	match := manifestPattern.FindStringSubmatch(name)
	if match == nil {
		return 0
	}
	number, _ := strconv.ParseInt(match[1], 10, 64) // 16 digits always fit
	return number
}

// newestOf is the highest manifest number among some names, or 0.
func newestOf(names []string) (newest int64) {
	for _, name := range names {
		newest = max(newest, manifestNumber(name))
	}
	return newest
}

func segmentName(id []byte) string { return fmt.Sprintf("%s%x.tinct", segmentPrefix, id) }

func newSegmentName() string {
	id := make([]byte, segmentIDSize)
	_, _ = rand.Read(id) // it never fails
	return segmentName(id)
}

// appendSegmentID undoes segmentName.
func appendSegmentID(dst []byte, name string) []byte {
	dst, _ = hex.AppendDecode(dst, []byte(name[len(segmentPrefix):][:2*segmentIDSize])) // the name matches the pattern
	return dst
}
