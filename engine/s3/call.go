package s3

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"regexp"
	"slices"
	"strings"

	sdk "github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go"
	smithyhttp "github.com/aws/smithy-go/transport/http"

	"github.com/tinct/tinct/engine/internal/web"
	"github.com/tinct/tinct/internal/fault"
)

// operation is a method of the SDK's client, such as ListObjectsV2.
type operation[Input, Output any] func(context.Context, *Input, ...func(*sdk.Options)) (*Output, error)

// call makes a request that has no body to send, and may be repeated.
func call[Input, Output any](ctx context.Context, b *Bucket, do operation[Input, Output], input *Input) (output *Output, err error) {
	err = b.caller.Call(ctx, func() (err error) {
		output, err = do(ctx, input, b.configure)
		return failureOf(err)
	})
	return output, err
}

// failed marks an error as one of I/O, unless the context has ended.
func (b *Bucket) failed(ctx context.Context, doing, key string, err error) error {
	if err == nil {
		return nil
	}
	return cmp.Or(ctx.Err(), fault.IO(doing+" "+b.url(key), err))
}

// errorCode matches NoSuchKey and the like, and no access key.
var errorCode = regexp.MustCompile(`^([A-Z]{1,3}[a-z0-9]{1,15}){1,8}[A-Z]{0,3}$`)

// failureOf puts an error of the SDK's in words of our own. The server's words may repeat a key or a signature.
func failureOf(err error) error {
	if err == nil {
		return nil
	}
	if failure, ok := errors.AsType[*web.Failure](err); ok {
		return failure
	}
	// The SDK has no type for this. It may wrap another server's status, or what a credential helper printed.
	if strings.Contains(err.Error(), "get identity") {
		return &web.Failure{Text: "denied: the S3 client found no credentials", Cause: errors.Join(fs.ErrPermission, err)}
	}
	replied, ok := errors.AsType[*smithyhttp.ResponseError](err)
	if !ok || replied.Response == nil || replied.HTTPStatusCode() == 0 {
		return err
	}
	failure := web.Refusal(replied.Response.Response)
	var code string
	if named, ok := errors.AsType[smithy.APIError](err); ok && errorCode.MatchString(named.ErrorCode()) {
		code = named.ErrorCode()
		failure.Text += " (" + code + ")"
	}
	switch {
	case failure.Status == http.StatusOK:
		// Completing an upload can fail after its status was sent.
		failure.Text += ", and then failed"
		failure.MayPass = true
	case failure.Status == http.StatusConflict, code == "RequestTimeout", code == "BadDigest":
		failure.MayPass = true
	// The last is versitygw's 404 for an unknown access key.
	case slices.Contains([]string{"ExpiredToken", "InvalidToken", "InvalidAccessKeyId", "SignatureDoesNotMatch", "XAdminUserNotFound"}, code):
		failure.Text = fmt.Sprintf("denied: the server answered %d (%s); check the credentials", failure.Status, code)
		failure.Cause = fs.ErrPermission
	case code == "NoSuchBucket":
		failure.Text += "; check the bucket's name"
	case failure.Status == http.StatusMovedPermanently, code == "AuthorizationHeaderMalformed":
		failure.Text += "; check the region"
	}
	return failure
}
