package web

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"time"
)

// These are exported by package remote.
var (
	ErrReplaced = errors.New("the file was replaced while it was open")
	ErrNoRanges = errors.New("the server does not serve ranges")
)

// Failure is a request that failed.
type Failure struct {
	Text    string
	Cause   error // for errors.Is; its own words are not shown
	Status  int   // 0 if no reply came
	MayPass bool

	retryAfter time.Duration
}

func (f *Failure) Error() string { return f.Text }

func (f *Failure) Unwrap() error { return f.Cause }

// StatusOf is the status of the reply that an error stands for, or 0.
func StatusOf(err error) int {
	if failure, ok := errors.AsType[*Failure](err); ok {
		return failure.Status
	}
	return 0
}

// Refusal is the failure that a reply's status stands for. It quotes nothing of the reply, since servers echo
// requests with their signatures.
func Refusal(reply *http.Response) *Failure {
	status := reply.StatusCode
	f := &Failure{Status: status, Text: fmt.Sprintf("the server answered %d %s", status, http.StatusText(status))}
	switch status {
	case http.StatusNotFound, http.StatusGone:
		f.Cause = fs.ErrNotExist
		f.Text = "not found: " + f.Text
	case http.StatusUnauthorized, http.StatusForbidden:
		f.Cause = fs.ErrPermission
		f.Text = "denied: " + f.Text
	case http.StatusRequestTimeout, http.StatusTooManyRequests:
		f.MayPass = true
	case http.StatusNotImplemented:
	default:
		f.MayPass = status >= http.StatusInternalServerError
	}
	if seconds, err := strconv.ParseUint(reply.Header.Get("Retry-After"), 10, 16); err == nil {
		f.retryAfter = time.Duration(seconds) * time.Second
	}
	return f
}

// secrets matches the query of a URL, and a user with a password.
var secrets = regexp.MustCompile(`\?[^\s"]+|[^\s/"@]+@`)

// broken is the failure of a connection.
func broken(err error) *Failure {
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	_, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err)
	lookup, _ := errors.AsType[*net.DNSError](err)
	isFinal := isUntrusted || lookup != nil && lookup.IsNotFound || errors.Is(err, http.ErrSchemeMismatch)
	return &Failure{Text: secrets.ReplaceAllString(err.Error(), ""), Cause: err, MayPass: !isFinal}
}
