package layout

import (
	"encoding/binary"

	"github.com/tinct/tinct/internal/wire"
)

// ref points to a node, and has the least y in its subtree so that a query can pass it by unread.
// It is stored as a uint64 y, a uint48 offset and a uint32 size. Size zero means no points.
type ref struct {
	leastY       uint64
	offset, size int64
}

const refSize = 18

func (r ref) append(dst []byte) []byte {
	dst = binary.LittleEndian.AppendUint64(dst, r.leastY)
	dst = binary.LittleEndian.AppendUint64(dst, uint64(r.offset))
	return binary.LittleEndian.AppendUint32(dst[:len(dst)-2], uint32(r.size))
}

// refAt reads ref number i. Past the end of refs it is empty.
func refAt(refs []byte, i int) ref {
	at := uint(i) * refSize
	return ref{wire.Word(refs, at), int64(wire.Word(refs, at+8) & (1<<48 - 1)), int64(uint32(wire.Word(refs, at+14)))}
}
