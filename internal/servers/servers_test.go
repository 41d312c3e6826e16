// Package servers tests object storage against real servers: nginx, and versitygw for S3. It is skipped unless
// the environment says where they are. This starts both, and runs it:
//
//	.ci/servers
package servers

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/credentials"
	sdk "github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/tinct/tinct/engine/s3"
)

var (
	s3URL   = os.Getenv("TINCT_S3_URL")
	webURL  = os.Getenv("TINCT_WEB_URL")
	webRoot = os.Getenv("TINCT_WEB_ROOT") // the folder that nginx serves
)

func TestMain(m *testing.M) {
	if job := os.Getenv(jobVariable); job != "" {
		if err := work(context.Background(), job); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		return
	}
	m.Run()
}

func needServers(t *testing.T) {
	if s3URL == "" {
		t.Skip("run .ci/servers to test against nginx and versitygw")
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A clientOption changes the client that newClient gives.
type clientOption = func(*sdk.Options)

func newClient(options ...clientOption) *sdk.Client {
	return sdk.New(sdk.Options{BaseEndpoint: &s3URL, Region: "us-east-1", UsePathStyle: true, Credentials: keysWith("dummysecret")}, options...)
}

func keysWith(secret string) aws.CredentialsProvider {
	return credentials.NewStaticCredentialsProvider("dummy", secret, "")
}

// sender stands between the SDK and the network.
type sender func(*http.Request) (*http.Response, error)

func (s sender) Do(request *http.Request) (*http.Response, error) { return s(request) }

func sendingBy(send sender) clientOption {
	return func(o *sdk.Options) { o.HTTPClient = send }
}

// makeBucket gives the name of a new bucket.
func makeBucket(t *testing.T) string {
	needServers(t)
	name := strings.ToLower(rand.Text())
	_, err := newClient().CreateBucket(t.Context(), &sdk.CreateBucketInput{Bucket: &name})
	check(t, err)
	return name
}

func openBucket(t *testing.T, name string, options ...clientOption) *s3.Bucket {
	bucket, err := s3.NewBucket(newClient(options...), name, s3.Options{})
	check(t, err)
	return bucket
}

func presign(t *testing.T, bucket, key string) string {
	request, err := sdk.NewPresignClient(newClient()).PresignGetObject(t.Context(), &sdk.GetObjectInput{Bucket: &bucket, Key: &key}, sdk.WithPresignExpires(time.Hour))
	check(t, err)
	return request.URL
}
