// Package s3test is a small S3 server for tests and benchmarks, with faults to put in its way. It keeps one bucket in
// memory and checks no signature, so it also serves as a plain HTTP server of /bucket/KEY.
package s3test

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
)

// Bucket is the name of the one bucket. The keys are dummies.
const (
	Bucket    = "bucket"
	AccessKey = "dummy"
	SecretKey = "dummysecret"
	region    = "us-east-1"
)

// Server is a Store on 127.0.0.1.
type Server struct {
	*Store
	URL string

	mu          sync.Mutex
	hook        Hook
	requests    []string
	connections int
}

// A Hook stands between the server and its store. It serves a request by calling next, or does not.
type Hook func(w http.ResponseWriter, r *http.Request, next http.Handler)

// Start starts a server that ends with the test.
func Start(t testing.TB) *Server {
	s := &Server{Store: NewStore()}
	server := httptest.NewUnstartedServer(http.HandlerFunc(s.serve))
	server.Config.ConnContext = func(ctx context.Context, _ net.Conn) context.Context {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.connections++
		return ctx
	}
	server.Start()
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	s.URL = server.URL
	return s
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	s.requests = append(s.requests, Operation(r))
	hook := s.hook
	s.mu.Unlock()
	if hook == nil {
		s.ServeHTTP(w, r)
		return
	}
	hook(w, r, s.Store)
}

// SetHook replaces the hook, which may be nil.
func (s *Server) SetHook(hook Hook) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.hook = hook
}

// TakeRequests gives the [Operation] of each request since the last call.
func (s *Server) TakeRequests() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	taken := slices.Clone(s.requests)
	s.requests = nil
	return taken
}

// Connections is the number that have been accepted.
func (s *Server) Connections() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.connections
}

// Client is [NewClient] for this server.
func (s *Server) Client() *s3.Client { return NewClient(s.URL) }

// Env is [Env] for this server.
func (s *Server) Env() []string { return Env(s.URL) }

// NewClient talks to one endpoint. It reads no configuration, so it never looks for a metadata service.
func NewClient(endpoint string) *s3.Client {
	return s3.New(s3.Options{
		BaseEndpoint: &endpoint, Region: region, UsePathStyle: true,
		Credentials: aws.CredentialsProviderFunc(func(context.Context) (aws.Credentials, error) {
			return aws.Credentials{AccessKeyID: AccessKey, SecretAccessKey: SecretKey}, nil
		}),
	})
}

// Env is what leads the SDK's default configuration to one endpoint, and nowhere else.
func Env(endpoint string) []string {
	return []string{
		"AWS_ENDPOINT_URL=" + endpoint, "AWS_ENDPOINT_URL_S3=" + endpoint, "AWS_REGION=" + region,
		"AWS_ACCESS_KEY_ID=" + AccessKey, "AWS_SECRET_ACCESS_KEY=" + SecretKey, "AWS_EC2_METADATA_DISABLED=true",
	}
}
