package s3

import (
	"crypto/md5"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/tinct/tinct/engine/internal/store"
)

// part is a piece of an object, or all of a small one.
type part struct {
	number int32 // from 1
	data   []byte
	digest digest
	isLast bool
}

type digest [md5.Size]byte

func (d digest) header() *string {
	header := base64.StdEncoding.EncodeToString(d[:])
	return &header
}

func (d digest) etag() string { return hex.EncodeToString(d[:]) }

// etagOf is the ETag that S3 gives an object with these parts, unless it encrypts with KMS or a customer's key.
// An ETag that differs for such a reason only means that the bytes are sent again.
func etagOf(parts []digest) string {
	if len(parts) == 1 {
		return parts[0].etag()
	}
	var all []byte
	for _, d := range parts {
		all = append(all, d[:]...)
	}
	return fmt.Sprintf("%s-%d", digest(md5.Sum(all)).etag(), len(parts))
}

func isETag(given *string, want string) bool {
	return given != nil && strings.Trim(*given, `"`) == want
}

// partSize is the least size of any part but the last. S3 takes 10,000 parts of 5 MiB to 5 GiB, and a segment's size
// is not known ahead. So the first 2,000 have 8 MiB, and then the size doubles with each 1,000, up to 4 TiB in all.
func (b *Bucket) partSize(number int32) int {
	return b.firstPartSize << max((number-1)/1000-1, 0)
}

// cut gives take the parts of what fill writes, and then their digests. It never splits one write, so a manifest
// is one part whatever its size. A part's data is take's, which gives back an empty buffer for the next.
func (b *Bucket) cut(fill store.Fill, take func(part) (buffer []byte, err error)) (digests []digest, err error) {
	next := part{number: 1}
	finish := func() (err error) {
		next.digest = md5.Sum(next.data)
		digests = append(digests, next.digest)
		next.data, err = take(next)
		next.number++
		return err
	}
	err = fill(func(data []byte) error {
		if len(next.data) >= b.partSize(next.number) {
			if err := finish(); err != nil {
				return err
			}
		}
		next.data = append(next.data, data...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	next.isLast = true
	err = finish()
	return digests, err
}
