// Package s3 keeps index files and collections on S3, or on any store that speaks its protocol, and queries them
// in place.
//
// Any number of machines may read, write and merge one collection at once. A commit is one conditional PUT, so the
// store does all the agreeing. Requests are retried, and fail, as package [remote] describes.
//
// The package makes no client and reads no configuration. It uses the caller's client, with retries of its own in
// place of the SDK's, and with the SDK's logging off.
package s3

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	awsmiddleware "github.com/aws/aws-sdk-go-v2/aws/middleware"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	sdk "github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go/logging"
	smithyhttp "github.com/aws/smithy-go/transport/http"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/engine/internal/web"
	"github.com/tinct/tinct/engine/remote"
	"github.com/tinct/tinct/internal/fault"
)

// ErrNoConditions means that the store does not honour If-None-Match on a PUT. Two commits could then take the
// same number, so no collection is written there. Reading works, and so does publishing a file.
var ErrNoConditions = errors.New("the store does not honour conditional writes (If-None-Match), so a collection cannot be written there")

// Options configures a Bucket. The zero value is a good default.
type Options struct {
	// Limits hold for all that is opened through the bucket, together.
	Limits remote.Limits
	// Grace is how long a segment stays, at least, once no commit needs it. Zero means 15 minutes. Within that
	// time readers must refresh and let go of old snapshots, and transactions must commit what they have sent.
	Grace time.Duration
}

// Bucket is the way to the indexes in one bucket. It is safe for concurrent use, and needs no closing.
type Bucket struct {
	client *sdk.Client
	name   string
	caller *web.Caller
	http   web.Watched
	grace  time.Duration
	// firstPartSize is a field so that tests can send small parts.
	firstPartSize int
}

// NewBucket makes no request.
func NewBucket(client *sdk.Client, name string, options Options) (*Bucket, error) {
	switch {
	case client == nil:
		return nil, fault.Invalid("the S3 client is nil")
	case name == "":
		return nil, fault.Invalid("the bucket's name is empty")
	case options.Grace < 0:
		return nil, fault.Invalid("the grace period cannot be %v", options.Grace)
	}
	caller, err := web.NewCaller(web.Limits(options.Limits))
	if err != nil {
		return nil, err
	}
	return &Bucket{
		client: client, name: name, caller: caller,
		http:  web.Watched{Client: keeping(client.Options().HTTPClient, caller.InFlight), Stall: caller.Stall},
		grace: cmp.Or(options.Grace, 15*time.Minute), firstPartSize: 8 << 20,
	}, nil
}

// keeping lets the SDK's own kind of client keep a connection for each request in flight. By default it keeps 10.
func keeping(client sdk.HTTPClient, connections int) web.Client {
	buildable, ok := client.(*awshttp.BuildableClient)
	if !ok {
		return client
	}
	return buildable.WithTransportOptions(func(t *http.Transport) {
		t.MaxIdleConnsPerHost = max(t.MaxIdleConnsPerHost, connections)
		if t.MaxIdleConns != 0 {
			t.MaxIdleConns = max(t.MaxIdleConns, connections)
		}
	})
}

// configure is given to every call of the SDK.
func (b *Bucket) configure(o *sdk.Options) {
	o.HTTPClient = b.http
	o.Retryer = aws.NopRetryer{}
	o.RetryMaxAttempts = 0
	o.Logger = logging.Nop{}
	// Uploads carry an MD5, which every store knows, and blocks have checksums of their own.
	o.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
	o.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
	// Waiting for "100 Continue" would cost each large upload a round trip.
	o.ContinueHeaderThresholdBytes = -1
}

// Open opens the index file with a key. A zero options.Device means [engine.Remote]. The context is for opening alone.
func (b *Bucket) Open(ctx context.Context, key string, options engine.Options) (*engine.Index, error) {
	if err := b.checkKey(key); err != nil {
		return nil, err
	}
	return b.source(key).Open(ctx, options)
}

// Inspect is [engine.Inspect] for the file with a key.
func (b *Bucket) Inspect(ctx context.Context, key string) (*engine.Inspector, error) {
	if err := b.checkKey(key); err != nil {
		return nil, err
	}
	return b.source(key).Inspect(ctx)
}

func (b *Bucket) checkKey(key string) error {
	if key == "" || strings.HasSuffix(key, "/") {
		return fault.Invalid("%s names no file", b.url(key))
	}
	return nil
}

func (b *Bucket) url(key string) string { return "s3://" + b.name + "/" + key }

func (b *Bucket) source(key string) web.Source {
	get := func(ctx context.Context, byteRange, etag string) (*http.Response, error) {
		input := &sdk.GetObjectInput{Bucket: &b.name, Key: &key, Range: &byteRange}
		if etag != "" {
			input.IfMatch = &etag
		}
		output, err := b.client.GetObject(ctx, input, b.configure)
		if err != nil {
			return nil, failureOf(err)
		}
		raw, ok := awsmiddleware.GetRawResponse(output.ResultMetadata).(*smithyhttp.Response)
		if !ok {
			_ = output.Body.Close()
			return nil, errors.New("the SDK's client does not show the reply's status")
		}
		reply := *raw.Response
		reply.Body = output.Body
		return &reply, nil
	}
	return web.Source{Name: b.url(key), Caller: b.caller, Get: get}
}
