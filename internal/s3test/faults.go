package s3test

import (
	"bytes"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
)

// PassingFaults are those that a client should get over by trying again, by name.
var PassingFaults = map[string]Hook{
	"429":          Status(http.StatusTooManyRequests, "TooManyRequests"),
	"500":          Status(http.StatusInternalServerError, "InternalError"),
	"503":          Status(http.StatusServiceUnavailable, "SlowDown"),
	"reset":        Reset,
	"lost reply":   LoseReply,
	"cut body":     CutBody,
	"stall":        Stall,
	"stalled body": StallBody,
}

// Status refuses a request.
func Status(status int, code string) Hook {
	return func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		_, _ = io.Copy(io.Discard, r.Body)
		Refuse(w, status, code)
	}
}

// Reset drops the connection without serving the request.
func Reset(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) }

// LoseReply serves the request, and drops the connection.
func LoseReply(w http.ResponseWriter, r *http.Request, next http.Handler) {
	next.ServeHTTP(httptest.NewRecorder(), r)
	Reset(w, r, next)
}

// Repeat serves a request twice, as a proxy may, and sends the second reply.
func Repeat(w http.ResponseWriter, r *http.Request, next http.Handler) {
	body, _ := io.ReadAll(r.Body)
	for _, to := range []http.ResponseWriter{httptest.NewRecorder(), w} {
		r.Body = io.NopCloser(bytes.NewReader(body))
		next.ServeHTTP(to, r)
	}
}

// Stall says nothing until the client gives up.
func Stall(w http.ResponseWriter, r *http.Request, next http.Handler) {
	_, _ = io.Copy(io.Discard, r.Body) // or the server would not notice the client going
	<-r.Context().Done()
	Reset(w, r, next)
}

// CutBody drops the connection in the middle of the reply.
func CutBody(w http.ResponseWriter, r *http.Request, next http.Handler) {
	sendHalf(w, r, next)
	Reset(w, r, next)
}

// StallBody falls silent in the middle of the reply.
func StallBody(w http.ResponseWriter, r *http.Request, next http.Handler) {
	sendHalf(w, r, next)
	Stall(w, r, next)
}

func sendHalf(w http.ResponseWriter, r *http.Request, next http.Handler) {
	Edit(func(reply *httptest.ResponseRecorder) { reply.Body.Truncate(reply.Body.Len() / 2) })(w, r, next)
	_ = http.NewResponseController(w).Flush()
}

// Edit changes the reply before it is sent.
func Edit(change func(*httptest.ResponseRecorder)) Hook {
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		reply := httptest.NewRecorder()
		next.ServeHTTP(reply, r)
		change(reply)
		maps.Copy(w.Header(), reply.Header())
		w.WriteHeader(reply.Code)
		_, _ = w.Write(reply.Body.Bytes())
	}
}

// Without serves a request as if it did not have a header.
func Without(header string) Hook {
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		r.Header.Del(header)
		next.ServeHTTP(w, r)
	}
}

// When applies a hook to the requests that are chosen, and serves the others.
func When(chosen func(*http.Request) bool, hook Hook) Hook {
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if chosen(r) {
			hook(w, r, next)
		} else {
			next.ServeHTTP(w, r)
		}
	}
}

// Is chooses the requests of an operation whose path holds some text.
func Is(operation, text string) func(*http.Request) bool {
	return func(r *http.Request) bool { return Operation(r) == operation && strings.Contains(r.URL.Path, text) }
}

// Once applies a hook to one request, after it has served some.
func Once(served int, hook Hook) Hook {
	var seen atomic.Int64
	return When(func(*http.Request) bool { return seen.Add(1) == int64(served)+1 }, hook)
}
