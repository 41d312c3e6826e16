package s3

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	sdk "github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/tinct/tinct/engine/internal/store"
	"github.com/tinct/tinct/engine/internal/web"
	"github.com/tinct/tinct/pager"
)

// Store is a place for one collection. It is the type that package collection calls Store too.
type Store = store.Handle

// Store gives the place under a path, such as "indexes/notes", for collection.CreateIn, OpenIn and Publish.
// It makes no request.
func (b *Bucket) Store(path string) Store {
	prefix := strings.TrimRight(path, "/")
	if prefix != "" {
		prefix += "/"
	}
	return store.HandleOf(&folder{bucket: b, prefix: prefix})
}

// folder is the keys with a prefix. It implements store.Remote.
type folder struct {
	bucket  *Bucket
	prefix  string
	checked atomic.Bool // the store has been seen to honour a condition
}

func (f *folder) Path(name string) string { return f.bucket.url(f.prefix + name) }

func (f *folder) Grace() time.Duration { return f.bucket.grace }

// Sync has nothing to do: what S3 has acknowledged is durable.
func (f *folder) Sync(context.Context) error { return nil }

// IsHeld cannot be known.
func (f *folder) IsHeld(context.Context, string) bool { return true }

func (f *folder) Create(ctx context.Context, name string, fill store.Fill) (release func(), err error) {
	if err := f.checkConditions(ctx); err != nil {
		return nil, err
	}
	u := upload{bucket: f.bucket, key: f.prefix + name, ifAbsent: true}
	if err := u.run(ctx, fill); err != nil {
		return nil, err
	}
	return func() {}, nil
}

func (f *folder) Send(ctx context.Context, name string, file *pager.File) (sent int64, err error) {
	if err := f.checkConditions(ctx); err != nil {
		return 0, err
	}
	u := upload{bucket: f.bucket, key: f.prefix + name, ifAbsent: true, resumable: true}
	err = u.run(ctx, streamOf(ctx, file))
	return u.sent.Load(), err
}

// probeName is an empty object that stays beside the manifests, so that the check of a store takes one request.
const probeName = "conditional-writes"

// checkConditions creates the probe until the store refuses to.
func (f *folder) checkConditions(ctx context.Context) error {
	for attempt := 0; !f.checked.Load(); attempt++ {
		probe := upload{bucket: f.bucket, key: f.prefix + probeName, ifAbsent: true}
		err := probe.put(ctx, nil)
		switch {
		case errors.Is(err, fs.ErrExist):
			f.checked.Store(true)
		case err == nil && attempt > 0, web.StatusOf(err) == http.StatusNotImplemented:
			return f.bucket.failed(ctx, "write to", f.prefix, ErrNoConditions)
		case err != nil:
			return f.bucket.failed(ctx, "write to", f.prefix, err)
		}
	}
	return nil
}

func (f *folder) Remove(ctx context.Context, name string) error {
	b, key := f.bucket, f.prefix+name
	_, err := call(ctx, b, b.client.DeleteObject, &sdk.DeleteObjectInput{Bucket: &b.name, Key: &key})
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return b.failed(ctx, "remove", key, err)
}

func (f *folder) List(ctx context.Context, prefix string) ([]string, error) {
	created, err := f.Created(ctx, prefix)
	return slices.Sorted(maps.Keys(created)), err
}

func (f *folder) Created(ctx context.Context, prefix string) (map[string]time.Time, error) {
	b, created := f.bucket, map[string]time.Time{}
	input := &sdk.ListObjectsV2Input{Bucket: &b.name, Prefix: aws.String(f.prefix + prefix), Delimiter: aws.String("/")}
	for {
		page, err := call(ctx, b, b.client.ListObjectsV2, input)
		if err != nil {
			return nil, b.failed(ctx, "list", f.prefix, err)
		}
		for _, object := range page.Contents {
			created[strings.TrimPrefix(aws.ToString(object.Key), f.prefix)] = aws.ToTime(object.LastModified)
		}
		// A page may be short or empty, and still not be the last.
		if !aws.ToBool(page.IsTruncated) {
			return created, nil
		}
		if next := aws.ToString(page.NextContinuationToken); next == "" || next == aws.ToString(input.ContinuationToken) {
			return nil, b.failed(ctx, "list", f.prefix, errors.New("the server cuts the list short, and does not say how to go on"))
		}
		input.ContinuationToken = page.NextContinuationToken
	}
}

func (f *folder) Read(ctx context.Context, name string) (data []byte, err error) {
	b, key := f.bucket, f.prefix+name
	err = b.caller.Call(ctx, func() error {
		output, err := b.client.GetObject(ctx, &sdk.GetObjectInput{Bucket: &b.name, Key: &key}, b.configure)
		if err != nil {
			return failureOf(err)
		}
		data, err = io.ReadAll(output.Body)
		return failureOf(cmp.Or(err, output.Body.Close()))
	})
	return data, b.failed(ctx, "read", key, err)
}

func (f *folder) Open(ctx context.Context, name string, options pager.Options) (*pager.File, error) {
	return f.bucket.source(f.prefix+name).OpenFile(ctx, options)
}
