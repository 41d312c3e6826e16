package s3

import (
	"context"

	"github.com/aws/aws-sdk-go-v2/aws"
	sdk "github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/bridge"
	"github.com/tinct/tinct/engine/internal/store"
	"github.com/tinct/tinct/internal/fault"
	"github.com/tinct/tinct/pager"
)

var engineCalls = bridge.Provided[engine.Index, engine.Options, engine.Inspector]()

// Publish copies an open index file to a key, and returns the number of bytes that it sent. It checks each block on
// the way. What the key held stays until the copy is whole; then those who have that open get remote.ErrReplaced.
//
// It sends nothing if the file is there already, and after an interruption only the parts that are missing.
// A collection is published by its own method.
func (b *Bucket) Publish(ctx context.Context, key string, index *engine.Index) (sent int64, err error) {
	switch {
	case ctx == nil:
		return 0, fault.ErrNilContext
	case index == nil:
		return 0, fault.Invalid("the index is nil")
	}
	file := engineCalls.FileOf(index)
	if file == nil {
		return 0, fault.Invalid("a snapshot is no file; publish its collection, or merge it into a file")
	}
	if err := b.checkKey(key); err != nil {
		return 0, err
	}
	if isThere, err := b.holds(ctx, key, file); isThere || err != nil {
		return 0, err
	}
	u := upload{bucket: b, key: key, resumable: true}
	err = u.run(ctx, streamOf(ctx, file))
	return u.sent.Load(), err
}

func streamOf(ctx context.Context, file *pager.File) store.Fill {
	return func(write func([]byte) error) error { return file.Stream(ctx, write) }
}

// holds reports whether a key is known to have a file's bytes.
func (b *Bucket) holds(ctx context.Context, key string, file *pager.File) (bool, error) {
	there, err := b.head(ctx, key)
	if err != nil || aws.ToInt64(there.ContentLength) != file.Blocks()*int64(file.BlockSize()) {
		return false, ctx.Err() // any other failure is the upload's to meet
	}
	digests, err := b.cut(streamOf(ctx, file), func(p part) ([]byte, error) { return p.data[:0], nil })
	return err == nil && isETag(there.ETag, etagOf(digests)), err
}

func (b *Bucket) head(ctx context.Context, key string) (*sdk.HeadObjectOutput, error) {
	return call(ctx, b, b.client.HeadObject, &sdk.HeadObjectInput{Bucket: &b.name, Key: &key})
}
