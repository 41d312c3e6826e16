package web

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"time"
)

// Client is an http.Client, or the SDK's.
type Client interface {
	Do(*http.Request) (*http.Response, error)
}

// Watched is a client that gives a request up when no byte has moved for a while. All that goes wrong on its
// connections, in a reply's body too, is a [*Failure].
type Watched struct {
	Client Client
	Stall  time.Duration
}

// Do implements Client.
func (w Watched) Do(request *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(request.Context())
	stalled := &Failure{Text: fmt.Sprintf("the connection stalled for %v", w.Stall), Cause: os.ErrDeadlineExceeded, MayPass: true}
	watch := &watch{ctx: ctx, cancel: cancel, stall: w.Stall, timer: time.AfterFunc(w.Stall, func() { cancel(stalled) })}
	request = request.WithContext(ctx)
	if request.Body != nil && request.Body != http.NoBody {
		request.Body = sentBody{request.Body, watch}
	}
	reply, err := w.Client.Do(request)
	if err != nil {
		defer watch.end()
		return nil, watch.failure(err)
	}
	watch.moved()
	reply.Body = receivedBody{reply.Body, watch}
	return reply, nil
}

// watch is over one request.
type watch struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
	stall  time.Duration
	timer  *time.Timer
}

func (w *watch) moved() { w.timer.Reset(w.stall) }

func (w *watch) end() {
	w.timer.Stop()
	w.cancel(nil)
}

func (w *watch) failure(err error) error {
	if cause := context.Cause(w.ctx); cause != nil {
		return cause
	}
	return broken(err)
}

type sentBody struct {
	io.ReadCloser
	watch *watch
}

func (b sentBody) Read(buffer []byte) (int, error) {
	b.watch.moved()
	return b.ReadCloser.Read(buffer)
}

type receivedBody struct {
	io.ReadCloser
	watch *watch
}

func (b receivedBody) Read(buffer []byte) (int, error) {
	n, err := b.ReadCloser.Read(buffer)
	b.watch.moved()
	if err != nil && err != io.EOF { //nolint:errorlint // only a bare io.EOF is the body's end
		err = b.watch.failure(err)
	}
	return n, err
}

func (b receivedBody) Close() error {
	defer b.watch.end()
	return b.ReadCloser.Close()
}
