package s3test

import (
	"bytes"
	"crypto/md5"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
)

// Store is the bucket, as an http.Handler. Set its fields before it serves.
type Store struct {
	PageSize    int // the most keys or parts in one page of a listing
	MinPartSize int

	mu      sync.Mutex
	objects map[string]object
	uploads map[string]*upload
	started int // uploads, which gives each its id
}

type object struct {
	data     []byte
	etag     string
	modified time.Time
}

func newObject(data []byte) object {
	return object{data, fmt.Sprintf(`"%x"`, md5.Sum(data)), time.Now()}
}

// NewStore has S3's own limits.
func NewStore() *Store {
	return &Store{PageSize: 1000, MinPartSize: 5 << 20, objects: map[string]object{}, uploads: map[string]*upload{}}
}

// Put makes or replaces an object.
func (s *Store) Put(key string, data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.objects[key] = newObject(data)
}

// Get is nil for a key that is not there.
func (s *Store) Get(key string) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.objects[key].data
}

// Delete removes an object.
func (s *Store) Delete(key string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.objects, key)
}

// Age makes all objects older.
func (s *Store) Age(by time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for key, o := range s.objects {
		o.modified = o.modified.Add(-by)
		s.objects[key] = o
	}
}

// Keys are those that start with a prefix, in order.
func (s *Store) Keys(prefix string) []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.keys(prefix)
}

func (s *Store) keys(prefix string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.objects)), func(key string) bool { return !strings.HasPrefix(key, prefix) })
}

func place(r *http.Request) (bucket, key string) {
	bucket, key, _ = strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	return bucket, key
}

// Operation is S3's name for what a request asks, such as GetObject.
func Operation(r *http.Request) string {
	_, key := place(r)
	query := r.URL.Query()
	switch {
	case query.Has("uploadId"):
		return map[string]string{"PUT": "UploadPart", "POST": "CompleteMultipartUpload", "DELETE": "AbortMultipartUpload", "GET": "ListParts"}[r.Method]
	case query.Has("uploads"):
		return map[string]string{"POST": "CreateMultipartUpload", "GET": "ListMultipartUploads"}[r.Method]
	case key == "":
		return map[string]string{"GET": "ListObjectsV2"}[r.Method]
	}
	return map[string]string{"GET": "GetObject", "HEAD": "HeadObject", "PUT": "PutObject", "DELETE": "DeleteObject"}[r.Method]
}

// Refuse answers as S3 does when it fails.
func Refuse(w http.ResponseWriter, status int, code string) {
	w.WriteHeader(status)
	_, _ = fmt.Fprintf(w, "<Error><Code>%s</Code><Message>Refused.</Message></Error>", code)
}

func reply[T any](w http.ResponseWriter, result T) { _ = xml.NewEncoder(w).Encode(result) }

func (s *Store) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	bucket, key := place(r)
	body, err := io.ReadAll(r.Body)
	sum := md5.Sum(body)
	digest := r.Header.Get("Content-MD5")
	switch operation := Operation(r); {
	case err != nil:
		Refuse(w, http.StatusBadRequest, "IncompleteBody")
	case digest != "" && digest != base64.StdEncoding.EncodeToString(sum[:]):
		Refuse(w, http.StatusBadRequest, "BadDigest")
	case bucket != Bucket:
		Refuse(w, http.StatusNotFound, "NoSuchBucket")
	case operation == "GetObject", operation == "HeadObject":
		s.get(w, r, key)
	default:
		s.mu.Lock()
		defer s.mu.Unlock()
		s.serveLocked(w, r, key, body)
	}
}

func (s *Store) get(w http.ResponseWriter, r *http.Request, key string) {
	s.mu.Lock()
	o, ok := s.objects[key]
	s.mu.Unlock()
	if !ok {
		Refuse(w, http.StatusNotFound, "NoSuchKey")
		return
	}
	w.Header().Set("ETag", o.etag)
	w.Header().Set("Content-Type", "application/octet-stream")
	http.ServeContent(w, r, "", o.modified, bytes.NewReader(o.data))
}

func (s *Store) serveLocked(w http.ResponseWriter, r *http.Request, key string, body []byte) {
	switch Operation(r) {
	case "PutObject":
		s.create(w, r, key, newObject(body))
	case "DeleteObject":
		delete(s.objects, key)
		w.WriteHeader(http.StatusNoContent)
	case "ListObjectsV2":
		s.list(w, r)
	case "CreateMultipartUpload":
		s.startUpload(w, key)
	case "ListMultipartUploads":
		s.listUploads(w, r)
	case "":
		Refuse(w, http.StatusNotImplemented, "NotImplemented")
	default:
		s.serveUpload(w, r, key, body)
	}
}

func (s *Store) create(w http.ResponseWriter, r *http.Request, key string, o object) (created bool) {
	if _, exists := s.objects[key]; exists && r.Header.Get("If-None-Match") == "*" {
		Refuse(w, http.StatusPreconditionFailed, "PreconditionFailed")
		return false
	}
	s.objects[key] = o
	w.Header().Set("ETag", o.etag)
	return true
}

func (s *Store) list(w http.ResponseWriter, r *http.Request) {
	type entry struct {
		Key          string
		LastModified time.Time
	}
	type ListBucketResult struct {
		Contents              []entry
		IsTruncated           bool
		NextContinuationToken string `xml:",omitempty"`
	}
	query := r.URL.Query()
	prefix, delimiter := query.Get("prefix"), query.Get("delimiter")
	var page ListBucketResult
	for _, key := range s.keys(prefix) {
		if key <= query.Get("continuation-token") || delimiter != "" && strings.Contains(key[len(prefix):], delimiter) {
			continue
		}
		if len(page.Contents) == s.PageSize {
			page.IsTruncated = true
			page.NextContinuationToken = page.Contents[s.PageSize-1].Key
			break
		}
		page.Contents = append(page.Contents, entry{key, s.objects[key].modified.UTC()})
	}
	reply(w, page)
}
