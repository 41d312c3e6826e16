package s3

import (
	"bytes"
	"context"
	"crypto/md5"
	"errors"
	"io/fs"
	"net/http"
	"sync/atomic"

	"github.com/aws/aws-sdk-go-v2/aws"
	sdk "github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/tinct/tinct/engine/internal/store"
	"github.com/tinct/tinct/engine/internal/web"
)

// upload makes one object: with one PUT, or else in parts. Nobody sees the object before it is whole.
type upload struct {
	bucket   *Bucket
	key      string
	ifAbsent bool // it fails with fs.ErrExist if the key is taken
	// resumable says that the same bytes may be sent again after a failure. So it leaves its parts then, and it
	// looks for those of an earlier try.
	resumable bool

	sent       atomic.Int64
	unanswered bool // a request that would make the object has failed, and may yet have made it
}

func (u *upload) run(ctx context.Context, fill store.Fill) error {
	var many *multipart
	var sendErr error // as against an error of fill's own
	digests, err := u.bucket.cut(fill, func(p part) (buffer []byte, _ error) {
		if p.number == 1 && p.isLast {
			sendErr = u.put(ctx, p.data)
			return nil, sendErr
		}
		if many == nil {
			many, sendErr = u.start(ctx)
		}
		if sendErr == nil {
			buffer, sendErr = many.send(p)
		}
		return buffer, sendErr
	})
	if many != nil && err == nil {
		sendErr = many.complete(etagOf(digests))
	}
	if many != nil {
		many.end(err == nil && sendErr == nil)
	}
	if sendErr == nil {
		return err
	}
	err = u.bucket.failed(ctx, "write", u.key, sendErr)
	if u.unanswered {
		return store.Unanswered(err)
	}
	return err
}

func (u *upload) condition() *string {
	if u.ifAbsent {
		return aws.String("*")
	}
	return nil
}

func (u *upload) put(ctx context.Context, data []byte) error {
	b, sum := u.bucket, digest(md5.Sum(data))
	err := u.make(ctx, func() error {
		_, err := b.client.PutObject(ctx, &sdk.PutObjectInput{
			Bucket: &b.name, Key: &u.key, Body: bytes.NewReader(data), ContentMD5: sum.header(), IfNoneMatch: u.condition(),
		}, b.configure)
		return err
	})
	if err == nil {
		u.sent.Add(int64(len(data)))
	}
	return err
}

// make repeats the request that makes the object, and notes whether a failed one may have done so all the same.
func (u *upload) make(ctx context.Context, request func() error) error {
	return u.bucket.caller.Call(ctx, func() error {
		err := failureOf(request())
		if err == nil {
			return nil
		}
		failure, _ := errors.AsType[*web.Failure](err)
		status := web.StatusOf(err)
		if status == http.StatusPreconditionFailed {
			failure.Cause = fs.ErrExist
		}
		wasRefused := http.StatusMultipleChoices <= status && status < http.StatusInternalServerError
		if ctx.Err() != nil || failure != nil && failure.MayPass && !wasRefused {
			u.unanswered = true
		}
		return err
	})
}
