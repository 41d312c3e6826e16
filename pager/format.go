// Package pager is the index file: checksummed blocks in named sections, written once and read
// in batches, with direct I/O, a cache and a count of every read.
//
// A section is a string of bytes laid over the payloads of consecutive blocks. Structures address
// it by offset, and never see block numbers or checksums. One Fetch is one round of the paper's
// scatter I/O.
//
// The package serves engine, which is what programs should import.
package pager

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"

	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/internal/wire"
)

// Version is the format version that this package writes, and the newest that it reads.
const Version = 1

const (
	minBlockSize = 512
	maxBlockSize = 1 << 20
	checksumSize = 4

	magic         = "\x89tinct\r\n"
	versionAt     = 8
	blockSizeAt   = 12
	headerSizeAt  = 16
	saltAt        = 20
	fixedHeadSize = 24
	maxHeaderSize = 64 << 10
)

// CheckBlockSize refuses a size that a file cannot have.
func CheckBlockSize(size int) error {
	if size < minBlockSize || size > maxBlockSize || bits.OnesCount(uint(size)) != 1 {
		return fault.Invalid("block size %d is not a power of two from 512 B to 1 MiB", size)
	}
	return nil
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A block is a payload, then four bytes: the CRC-32C of the payload, continued from the block's number
// as if that were the CRC so far, XOR the file's salt. A block in the wrong place thus fails too, and
// so does one of another index, as after an interrupted copy onto a device.
func checksum(block []byte, number int64) uint32 {
	return crc32.Update(uint32(number)^uint32(number>>32), castagnoli, block[:len(block)-checksumSize])
}

func seal(block []byte, number int64, salt uint32) {
	binary.LittleEndian.PutUint32(block[len(block)-checksumSize:], checksum(block, number)^salt)
}

// saltOf is the salt with which a block is sound.
func saltOf(block []byte, number int64) uint32 {
	return binary.LittleEndian.Uint32(block[len(block)-checksumSize:]) ^ checksum(block, number)
}

func (f *File) sound(block []byte, number int64) bool { return saltOf(block, number) == f.salt }

func blocksFor(size int64, payload int) int64 { return (size + int64(payload) - 1) / int64(payload) }

// The header lies over the payloads of the first blocks. Each section follows from a fresh block,
// in the header's order.
//
//	magic        8 bytes
//	version      uint32, little-endian like the next three
//	block size   uint32
//	header size  uint32, counted from the magic
//	salt         uint32, which follows from the file's contents; to a reader, any number
//	sections     uvarint count, then for each:
//	    name     uvarint length, bytes
//	    size     uvarint, in bytes
//	    padding  uvarint: how many of them are zeros that only keep records within blocks
//	    params   uvarint length, bytes: what the section's structure needs to start reading
func encodeHeader(blockSize int, sections []*SectionWriter) ([]byte, uint32) {
	dst := []byte(magic)
	dst = binary.LittleEndian.AppendUint32(dst, Version)
	dst = binary.LittleEndian.AppendUint32(dst, uint32(blockSize))
	dst = wire.AppendCount(append(dst, make([]byte, fixedHeadSize-headerSizeAt)...), len(sections))
	var salt uint32
	for _, s := range sections {
		dst = wire.AppendBytes(dst, []byte(s.name))
		dst = wire.AppendCount(dst, s.Len())
		dst = wire.AppendCount(dst, s.padding)
		dst = wire.AppendBytes(dst, s.Params)
		salt = bits.RotateLeft32(salt, 1) ^ s.crc
	}
	binary.LittleEndian.PutUint32(dst[headerSizeAt:], uint32(len(dst)))
	salt = crc32.Update(salt, castagnoli, dst)
	binary.LittleEndian.PutUint32(dst[saltAt:], salt)
	return dst, salt
}

func (f *File) decodeHeader(header []byte) error {
	d := wire.NewDecoder(header[fixedHeadSize:])
	for range d.Int(d.Left()) {
		f.addSection(string(d.Bytes()), d.Count(), d.Count(), d.Bytes())
		if f.Blocks() > wire.MaxCount/int64(f.blockSize) {
			d.Fail()
		}
	}
	if d.Failed() || d.Left() > 0 {
		return f.corrupt(0, "the section table is malformed")
	}
	return nil
}
