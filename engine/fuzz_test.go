package engine

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"testing"
)

var mutations = flag.Int("mutations", 400, "how many mutations of each fixture to try")

// An edit is a uint16 place, an operation and an operand. Edits make smaller fuzz inputs than
// whole files, and can aim at a small section as often as at a large one.
const editSize = 5

// mutate applies edits, each led by a byte that picks a section, and makes the checksums valid.
func mutate(image []byte, sections []SectionInfo, edits []byte) []byte {
	const payload = fixtureBlockSize - 4
	image = bytes.Clone(image)
	for ; len(edits) >= editSize; edits = edits[editSize:] {
		section := sections[int(edits[0])%len(sections)]
		offset := int(binary.LittleEndian.Uint16(edits[1:])) % int(section.Bytes)
		rest := blockOf(image, int(section.FirstBlock)+offset/payload)[offset%payload : payload]
		operand := edits[4]
		run := rest[:min(1+int(operand%12), len(rest))]
		switch edits[3] % 8 {
		case 0:
			rest[0] = operand
		case 1:
			rest[0] ^= 1 << (operand % 8)
		case 2:
			rest[0] += operand%5 - 2
		case 3:
			clear(run)
		case 4:
			copy(run, bytes.Repeat([]byte{0xff}, len(run)))
		case 5:
			copy(run, rest[min(int(operand), len(rest)):])
		case 6:
			copy(rest, binary.AppendUvarint(nil, 1<<(operand%64)-uint64(operand/128)))
		case 7:
			// A number grows and moves what follows it, so that the header stays well framed.
			growVarint(image, offset%int(sections[0].Bytes), 1<<(operand%64)-uint64(operand/128))
		}
	}
	reseal(image)
	return image
}

// growVarint replaces the uvarint at an offset of the header's parameters, and mends the lengths around it.
func growVarint(image []byte, offset int, value uint64) {
	const sizeAt, tableAt, payload = 16, 21, fixtureBlockSize - 4
	header := image[:payload]
	skipNumber := func(at int) int {
		_, n := binary.Uvarint(header[min(at, payload):])
		return at + max(n, 1)
	}
	for at := tableAt; at < payload-1; {
		lengthAt := skipNumber(skipNumber(at + 1 + int(header[at])))
		if lengthAt >= payload {
			return
		}
		length := int(header[lengthAt])
		if at = lengthAt + 1 + length; length > 0 && offset < at && at <= payload {
			start := lengthAt + 1 + offset%length
			grown := slices.Concat(header[:start], binary.AppendUvarint(nil, value), header[min(skipNumber(start), at):])
			growth := len(grown) - payload
			grown[lengthAt] += byte(growth)
			binary.LittleEndian.PutUint32(grown[sizeAt:], binary.LittleEndian.Uint32(grown[sizeAt:])+uint32(growth))
			copy(header, grown)
			return
		}
	}
}

// boundedContext turns a walk in circles into a panic, after more polls than any fixture needs.
func boundedContext() context.Context {
	polls := 0
	return polledContext{context.Background(), func() {
		if polls++; polls > 1<<20 {
			panic("the query does not end")
		}
	}}
}

func allocatedBytes() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// survive opens any bytes and asks them everything. It reports whether they were found damaged.
func survive(image []byte, options Options) (damaged bool, failure error) {
	defer func() {
		if cause := recover(); cause != nil {
			failure = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	before := allocatedBytes()
	ix, err := OpenReader(bytes.NewReader(image), options)
	if err != nil {
		if errors.Is(err, ErrCorrupt) || errors.Is(err, ErrVersion) || errors.Is(err, ErrNotIndex) {
			return true, nil
		}
		return true, fmt.Errorf("Open: %w", err)
	}
	defer func() { check(ix.Close()) }()
	info := ix.Info()
	var found error
	for _, q := range allQueries {
		err := q.ask(boundedContext(), ix).err
		damage, isDamage := errors.AsType[*CorruptError](err)
		switch {
		case isDamage && (damage.Block < 0 || damage.Block >= info.Blocks):
			return true, fmt.Errorf("%s blames a block that the file lacks: %w", q.name, err)
		case isDamage:
			found = err
		case err != nil && !errors.Is(err, ErrNotBuilt) && !errors.Is(err, ErrInvalid):
			return true, fmt.Errorf("%s: %w", q.name, err)
		case q.name == verifyQuery && found != nil:
			return true, fmt.Errorf("Verify misses what a query found: %w", found)
		}
	}
	if allocated := allocatedBytes() - before; allocated > 32<<20 {
		return true, fmt.Errorf("a file of %d bytes made the queries allocate %d", len(image), allocated)
	}
	return found != nil, nil
}

func (s specimen) sections() []SectionInfo {
	return must(OpenReader(bytes.NewReader(s.image), Options{})).Info().Sections
}

// Allocations are counted for the process, so this test is not parallel.
func TestMutationsUnderValidChecksumsAreSurvived(t *testing.T) {
	forEachSpecimen(t, func(t *testing.T, s specimen) {
		rng, sections, caught := rand.NewChaCha8([32]byte{}), s.sections(), 0
		for i := range *mutations {
			edits := make([]byte, editSize*(1+i%4/3*(i%5)))
			_, _ = rng.Read(edits)
			damaged, err := survive(mutate(s.image, sections, edits), Options{resident: int64(i % 2)})
			if err != nil {
				t.Fatalf("edits %q: %v", edits, err)
			}
			if damaged {
				caught++
			}
		}
		if caught < *mutations/4 {
			t.Errorf("only %d of %d mutations were noticed", caught, *mutations)
		}
		// Buffers are pooled across files, so a failed decoder could spoil a sound file's answers.
		s.expectRightAnswers(t, must(OpenReader(bytes.NewReader(s.image), Options{})))
	})
}

func FuzzIndex(f *testing.F) {
	var sections [][]SectionInfo
	for i, s := range specimens() {
		sections = append(sections, s.sections())
		for section := range sections[i] {
			f.Add(byte(i), []byte{byte(section), 40, 0, byte(section), 200})
		}
	}
	f.Fuzz(func(t *testing.T, which byte, edits []byte) {
		i := int(which) % len(fixtures)
		if _, err := survive(mutate(specimens()[i].image, sections[i], edits), Options{resident: int64(which / 128)}); err != nil {
			t.Fatal(err)
		}
	})
}
