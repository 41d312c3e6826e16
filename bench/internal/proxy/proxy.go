// Package proxy makes a server on this machine seem far away, and counts what is asked of it.
package proxy

import (
	"context"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync"
	"time"
)

// Link is what the proxy does to the traffic.
type Link struct {
	// Delay is added to each request.
	Delay time.Duration
	// BytesPerSecond caps each connection, in both directions.
	BytesPerSecond int64
}

// Proxy listens on 127.0.0.1. It speaks HTTP/1.1, so a connection has one request at a time.
type Proxy struct {
	URL string

	link      Link
	server    *httptest.Server
	forward   *httputil.ReverseProxy
	transport *http.Transport

	mutex     sync.Mutex
	exchanges []*exchange
}

// Start passes all requests on to the server at a URL.
func Start(serverURL string, link Link) (*Proxy, error) {
	target, err := url.Parse(serverURL)
	if err != nil {
		return nil, err
	}
	p := &Proxy{link: link, transport: &http.Transport{MaxIdleConnsPerHost: 1024, DisableCompression: true}}
	p.forward = &httputil.ReverseProxy{
		Transport: p.transport,
		ErrorLog:  log.New(io.Discard, "", 0), // the client hears of a failure, and reports it
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(target)
			r.Out.Host = r.In.Host // S3's signatures cover it
		},
	}
	p.server = httptest.NewServer(http.HandlerFunc(p.serve))
	p.URL = p.server.URL
	return p, nil
}

// Close waits for the requests under way.
func (p *Proxy) Close() {
	p.server.Close()
	p.transport.CloseIdleConnections()
}

func (p *Proxy) serve(w http.ResponseWriter, r *http.Request) {
	e := &exchange{start: time.Now()}
	p.mutex.Lock()
	p.exchanges = append(p.exchanges, e)
	p.mutex.Unlock()
	if sleep(r.Context(), p.link.Delay) != nil {
		return
	}
	transfer := &transfer{proxy: p, exchange: e, ctx: r.Context()}
	r.Body = requestBody{r.Body, transfer}
	p.forward.ServeHTTP(replyWriter{w, transfer}, r)
}

// transfer is the bodies of one request and of its reply.
type transfer struct {
	proxy    *Proxy
	exchange *exchange
	ctx      context.Context
}

// pass waits until so many more bytes are due. It counts them before they go on, so that a client which has
// its reply finds all of that in the counts.
func (t *transfer) pass(bytes int) error {
	p, e := t.proxy, t.exchange
	p.mutex.Lock()
	if e.firstByte.IsZero() {
		e.firstByte = time.Now()
	}
	e.bytes += int64(bytes)
	seconds := float64(e.bytes) / float64(p.link.BytesPerSecond)
	due := e.firstByte.Add(time.Duration(seconds * float64(time.Second)))
	p.mutex.Unlock()

	err := sleep(t.ctx, time.Until(due))

	p.mutex.Lock()
	defer p.mutex.Unlock()
	e.end = time.Now()
	return err
}

type requestBody struct {
	io.ReadCloser
	*transfer
}

func (b requestBody) Read(data []byte) (int, error) {
	n, err := b.ReadCloser.Read(data)
	if err := b.pass(n); err != nil {
		return 0, err
	}
	return n, err
}

type replyWriter struct {
	http.ResponseWriter
	*transfer
}

func (w replyWriter) WriteHeader(status int) {
	if w.pass(0) == nil {
		w.ResponseWriter.WriteHeader(status)
	}
}

func (w replyWriter) Write(data []byte) (int, error) {
	if err := w.pass(len(data)); err != nil {
		return 0, err
	}
	return w.ResponseWriter.Write(data)
}

func sleep(ctx context.Context, span time.Duration) error {
	// A timer cannot wait for much less, and a transfer makes up for it later.
	const shortest = 200 * time.Microsecond
	if span < shortest {
		return nil
	}
	select {
	case <-time.After(span):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
