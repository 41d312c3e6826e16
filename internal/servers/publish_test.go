package servers

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"path"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	sdk "github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go/middleware"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/collection"
	"github.com/tinct/tinct/engine/s3"
)

// buildPoints writes an index of three parts or more.
func buildPoints(t *testing.T) *engine.Index {
	file := filepath.Join(t.TempDir(), "points")
	builder, err := engine.NewPointBuilder(file, engine.BuildOptions{})
	check(t, err)
	defer func() { _ = builder.Close() }()
	rng := rand.New(rand.NewPCG(5, 6))
	for range 400_000 {
		check(t, builder.Add(engine.Point{X: rng.Int64(), Y: rng.Int64(), ID: rng.Uint64()}))
	}
	check(t, builder.Finish(t.Context()))
	return openLocal(t, file)
}

// inPagesOfOne makes the server list one object or part at a time. It counts the requests for a further page.
func inPagesOfOne(further *atomic.Int64) clientOption {
	shorten := func(ctx context.Context, in middleware.InitializeInput, next middleware.InitializeHandler) (middleware.InitializeOutput, middleware.Metadata, error) {
		var marker *string
		switch input := in.Parameters.(type) {
		case *sdk.ListObjectsV2Input:
			input.MaxKeys, marker = new(int32(1)), input.ContinuationToken
		case *sdk.ListPartsInput:
			input.MaxParts, marker = new(int32(1)), input.PartNumberMarker
		}
		if marker != nil {
			further.Add(1)
		}
		return next.HandleInitialize(ctx, in)
	}
	return func(o *sdk.Options) {
		o.APIOptions = append(o.APIOptions, func(stack *middleware.Stack) error {
			return stack.Initialize.Add(middleware.InitializeMiddlewareFunc("pages of one", shorten), middleware.Before)
		})
	}
}

// publishUntilCut lets through the PUTs that are wanted, and cancels once so many of them have arrived.
func publishUntilCut(t *testing.T, bucket string, wanted func(*http.Request) bool, count int64, publish func(context.Context, *s3.Bucket) (int64, error)) (arrivedBytes int64) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var arrived, bytes atomic.Int64
	_, err := publish(ctx, openBucket(t, bucket, sendingBy(func(request *http.Request) (*http.Response, error) {
		if request.Method != http.MethodPut || request.ContentLength == 0 {
			return http.DefaultClient.Do(request)
		}
		if !wanted(request) {
			<-ctx.Done()
			return nil, ctx.Err()
		}
		reply, err := http.DefaultClient.Do(request)
		bytes.Add(request.ContentLength)
		if arrived.Add(1) == count {
			cancel()
		}
		return reply, err
	})))
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("the publish that was cut gave %v", err)
	}
	return bytes.Load()
}

func TestPublishOfAFileResumesItsParts(t *testing.T) {
	bucket := makeBucket(t)
	old, large := buildText(t, filepath.Join(t.TempDir(), "old"), 'a'), buildPoints(t)
	_, err := openBucket(t, bucket).Publish(t.Context(), "index", old)
	check(t, err)
	isEarlyPart := func(request *http.Request) bool {
		number := request.URL.Query().Get("partNumber")
		return number == "1" || number == "2"
	}
	arrived := publishUntilCut(t, bucket, isEarlyPart, 2, func(ctx context.Context, b *s3.Bucket) (int64, error) {
		return b.Publish(ctx, "index", large)
	})
	published := routeOfKey(t, "s3", bucket, "index")
	assertSameAnswers(t, published.mustOpen(t), old)

	var furtherPages atomic.Int64
	for _, want := range []int64{large.Info().Bytes - arrived, 0} {
		sent, err := openBucket(t, bucket, inPagesOfOne(&furtherPages)).Publish(t.Context(), "index", large)
		if err != nil || sent != want {
			t.Fatalf("sent %d bytes, want %d: %v", sent, want, err)
		}
	}
	if furtherPages.Load() == 0 {
		t.Error("the parts were listed in one page")
	}
	index := published.mustOpen(t)
	check(t, index.Verify(t.Context()))
	if index.Info().Points != large.Info().Points {
		t.Errorf("it has %d points", index.Info().Points)
	}
	uploads, err := newClient().ListMultipartUploads(t.Context(), &sdk.ListMultipartUploadsInput{Bucket: &bucket})
	if err != nil || len(uploads.Uploads) > 0 {
		t.Errorf("uploads are left: %+v, %v", uploads, err)
	}
}

func addDocument(t *testing.T, c *collection.Collection, name string) {
	tx := c.Begin(t.Context())
	defer tx.Rollback()
	check(t, tx.AddText(name, strings.NewReader("word")))
	_, err := tx.Commit(nil)
	check(t, err)
}

func assertDocuments(t *testing.T, store collection.Store, want string) {
	t.Helper()
	c, err := collection.OpenIn(t.Context(), store, collection.Options{})
	check(t, err)
	defer func() { _ = c.Close() }()
	snapshot, err := c.Snapshot()
	check(t, err)
	defer func() { _ = snapshot.Close() }()
	check(t, snapshot.Verify(t.Context()))
	names, err := namesWith(t.Context(), snapshot.Index, "word")
	if err != nil || strings.Join(names, " ") != want {
		t.Errorf("it has %q, want %q: %v", names, want, err)
	}
}

func TestPublishOfACollectionSendsWhatIsMissing(t *testing.T) {
	bucket := makeBucket(t)
	local, err := collection.Create(t.Context(), t.TempDir(), collection.Schema{Kind: collection.Text}, collection.Options{})
	check(t, err)
	defer func() { _ = local.Close() }()
	publish := func(ctx context.Context, b *s3.Bucket) (int64, error) { return local.Publish(ctx, b.Store("notes")) }
	addDocument(t, local, "a")
	_, err = publish(t.Context(), openBucket(t, bucket))
	check(t, err)

	for _, name := range []string{"b", "c", "d"} {
		addDocument(t, local, name)
	}
	isSegment := func(request *http.Request) bool {
		return request.Method == http.MethodPut && strings.HasPrefix(path.Base(request.URL.Path), "segment-")
	}
	var segments atomic.Int64
	isEarlySegment := func(request *http.Request) bool { return isSegment(request) && segments.Add(1) <= 2 }
	publishUntilCut(t, bucket, isEarlySegment, 2, publish)
	assertDocuments(t, openBucket(t, bucket).Store("notes"), "a")

	segments.Store(0)
	_, err = publish(t.Context(), openBucket(t, bucket, sendingBy(func(request *http.Request) (*http.Response, error) {
		if isSegment(request) {
			segments.Add(1)
		}
		return http.DefaultClient.Do(request)
	})))
	if err != nil || segments.Load() != 1 {
		t.Errorf("the second try sent %d segments, want 1: %v", segments.Load(), err)
	}
	assertDocuments(t, openBucket(t, bucket).Store("notes"), "a b c d")
}

func TestTheNewestManifestIsFoundOnALaterPage(t *testing.T) {
	bucket := makeBucket(t)
	for i := range 3 {
		// These sort ahead of every manifest.
		_, err := newClient().PutObject(t.Context(), &sdk.PutObjectInput{Bucket: &bucket, Key: new(fmt.Sprint("notes/manifest-.", i))})
		check(t, err)
	}
	var furtherPages atomic.Int64
	store := openBucket(t, bucket, inPagesOfOne(&furtherPages)).Store("notes")
	c, err := collection.CreateIn(t.Context(), store, collection.Schema{Kind: collection.Text}, collection.Options{})
	check(t, err)
	defer func() { _ = c.Close() }()
	addDocument(t, c, "a")
	addDocument(t, c, "b")
	furtherPages.Store(0)
	assertDocuments(t, store, "a b")
	if furtherPages.Load() < 3 {
		t.Errorf("opening asked for %d further pages", furtherPages.Load())
	}
}
