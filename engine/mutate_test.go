package engine

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tinct/tinct/internal/wire"
	"github.com/tinct/tinct/pager"
)

const fixturePayload = fixtureBlockSize - 4

// target is a sound file to mutate.
type target struct {
	name     string
	image    []byte
	sections []SectionInfo
}

// mutationTargets are the specimens, and the files of the earlier format.
func mutationTargets() []target {
	var targets []target
	add := func(name string, image []byte) {
		ix := must(OpenReader(bytes.NewReader(image), Options{}))
		targets = append(targets, target{name, image, ix.Info().Sections})
		check(ix.Close())
	}
	for _, s := range specimens() {
		add(s.name, s.image)
	}
	for _, path := range must(filepath.Glob("testdata/v1/*.tinct")) {
		add(path, must(os.ReadFile(path)))
	}
	return targets
}

// An edit is five bytes: a section, a uint16 place in it, an operation and an operand. Edits make
// smaller fuzz inputs than whole files, and can aim at a small section as often as at a large one.
const editSize = 5

// The operations. All but the last change the bytes from a place in a section on.
const (
	setByte = iota
	flipBit
	nudgeByte
	clearRun
	fillRun
	copyRun
	writeNumber
	growParameter
	operations
)

// mutate applies edits to a copy of the file, and makes the checksums valid.
func (f target) mutate(edits []byte) []byte {
	image := bytes.Clone(f.image)
	for ; len(edits) >= editSize; edits = edits[editSize:] {
		pick := int(edits[0])
		place := int(binary.LittleEndian.Uint16(edits[1:]))
		operation := edits[3] % operations
		operand := edits[4]
		if operation == growParameter {
			growVarint(image, pick, place, edgeNumber(operand))
			continue
		}
		section := f.sections[pick%len(f.sections)]
		offset := place % int(section.Bytes)
		block := blockOf(image, int(section.FirstBlock)+offset/fixturePayload)
		overwrite(block[offset%fixturePayload:fixturePayload], operation, operand)
	}
	reseal(image)
	return image
}

// edgeNumber is a power of two, or one less.
func edgeNumber(operand byte) uint64 { return 1<<(operand%64) - uint64(operand/128) }

func overwrite(rest []byte, operation, operand byte) {
	run := rest[:min(1+int(operand%12), len(rest))]
	switch operation {
	case setByte:
		rest[0] = operand
	case flipBit:
		rest[0] ^= 1 << (operand % 8)
	case nudgeByte:
		rest[0] += operand%5 - 2
	case clearRun:
		clear(run)
	case fillRun:
		copy(run, bytes.Repeat([]byte{0xff}, len(run)))
	case copyRun:
		copy(run, rest[min(int(operand), len(rest)):])
	case writeNumber:
		copy(rest, binary.AppendUvarint(nil, edgeNumber(operand)))
	}
}

// Places in the header, which pager/format.go describes.
const (
	formatVersionAt = 8
	headerSizeAt    = 16
	sectionCountAt  = 24
)

// parameterField is a section's parameters, with the place in the header of their length and their end.
type parameterField struct {
	start, end int
	parameters []byte
}

// parameterFields finds those that are not empty, in a header of one block. It finds none if an
// earlier edit has broken the table.
func parameterFields(header []byte) []parameterField {
	var fields []parameterField
	d := wire.NewDecoder(header[sectionCountAt:])
	for range d.Int(d.Left()) {
		d.Bytes() // the name
		if binary.LittleEndian.Uint32(header[formatVersionAt:]) >= 2 {
			d.Count() // the flags
		}
		d.Count() // the size
		d.Count() // the padding
		start := len(header) - d.Left()
		parameters := d.Bytes()
		if len(parameters) > 0 {
			fields = append(fields, parameterField{start, len(header) - d.Left(), parameters})
		}
	}
	if d.Failed() {
		return nil
	}
	return fields
}

// growVarint replaces the uvarint at a place in one section's parameters. It moves what follows and
// mends the lengths, so that the header stays well framed and the number gets to the section's reader.
func growVarint(image []byte, pick, place int, value uint64) {
	header := image[:fixturePayload]
	fields := parameterFields(header)
	if len(fields) == 0 {
		return
	}
	field := fields[pick%len(fields)]
	place %= len(field.parameters)
	_, oldSize := binary.Uvarint(field.parameters[place:])
	parameters := slices.Concat(field.parameters[:place], binary.AppendUvarint(nil, value), field.parameters[place+max(oldSize, 1):])
	grown := slices.Concat(header[:field.start], wire.AppendBytes(nil, parameters), header[field.end:])
	growth := len(grown) - len(header)
	binary.LittleEndian.PutUint32(grown[headerSizeAt:], binary.LittleEndian.Uint32(header[headerSizeAt:])+uint32(growth))
	clear(header)
	copy(header, grown)
}

func TestEachOperationChangesThePlaceThatItAimsAt(t *testing.T) {
	for _, f := range mutationTargets() {
		for pick, section := range f.sections {
			for operation := range byte(growParameter) {
				if !f.reaches(t, pick, operation) {
					t.Errorf("%s: operation %d never changes its place in %s", f.name, operation, section.Name)
				}
			}
		}
	}
}

// reaches tries places until an edit changes the byte that it aims at, since some leave it as it was.
func (f target) reaches(t *testing.T, pick int, operation byte) bool {
	section := f.sections[pick]
	for attempt := range 256 {
		place := (int(min(section.Bytes, 1<<16))/2 + attempt) % int(section.Bytes)
		image := f.mutate([]byte{byte(pick), byte(place), byte(place >> 8), operation, byte(1 + attempt)})
		block := int(section.FirstBlock) + place/fixturePayload
		at := block*fixtureBlockSize + place%fixturePayload
		end := (block + 1) * fixtureBlockSize
		// A change of the header's salt changes every checksum.
		if block > 0 && (!bytes.Equal(image[:at], f.image[:at]) || !bytes.Equal(image[end:], f.image[end:])) {
			t.Fatalf("%s: operation %d strays from byte %d of %s", f.name, operation, place, section.Name)
		}
		if image[at] != f.image[at] {
			return true
		}
	}
	return false
}

// readParameters returns each section's parameters as the pager finds them, leaving out empty ones.
func readParameters(t *testing.T, image []byte) [][]byte {
	file, err := pager.OpenReader(bytes.NewReader(image), pager.Options{})
	if err != nil {
		t.Fatalf("the header is no longer well framed: %v", err)
	}
	defer func() { check(file.Close()) }()
	var all [][]byte
	for _, section := range file.Sections() {
		check(section.Params(func(d *wire.Decoder) {
			if d.Left() > 0 {
				all = append(all, d.Take(d.Left()))
			}
		}))
	}
	return all
}

func TestAGrownNumberReachesEveryPlaceInTheParameters(t *testing.T) {
	const operand = 63
	number := binary.AppendUvarint(nil, edgeNumber(operand))
	for _, f := range mutationTargets() {
		t.Run(f.name, func(t *testing.T) {
			sound := readParameters(t, f.image)
			if len(sound) == 0 {
				t.Fatal("no section has parameters")
			}
			for pick, parameters := range sound {
				for place := range parameters {
					got := readParameters(t, f.mutate([]byte{byte(pick), byte(place), byte(place >> 8), growParameter, operand}))
					_, oldSize := binary.Uvarint(parameters[place:])
					want := slices.Clone(sound)
					want[pick] = slices.Concat(parameters[:place], number, parameters[place+max(oldSize, 1):])
					if !slices.EqualFunc(got, want, bytes.Equal) {
						t.Fatalf("place %d of parameters %d: got %x, want %x", place, pick, got, want)
					}
				}
			}
		})
	}
}
