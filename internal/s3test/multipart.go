package s3test

import (
	"crypto/md5"
	"encoding/xml"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

type upload struct {
	key     string
	started time.Time
	parts   map[int]object
}

type listedPart struct {
	PartNumber int
	ETag       string
}

// Unfinished is the number of multipart uploads that were neither completed nor aborted.
func (s *Store) Unfinished() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.uploads)
}

func (s *Store) startUpload(w http.ResponseWriter, key string) {
	type InitiateMultipartUploadResult struct{ UploadId string }
	s.started++
	id := strconv.Itoa(s.started)
	s.uploads[id] = &upload{key, time.Now(), map[int]object{}}
	reply(w, InitiateMultipartUploadResult{id})
}

func (s *Store) listUploads(w http.ResponseWriter, r *http.Request) {
	type entry struct {
		Key, UploadId string
		Initiated     time.Time
	}
	type ListMultipartUploadsResult struct{ Upload []entry }
	var result ListMultipartUploadsResult
	for id, u := range s.uploads {
		if strings.HasPrefix(u.key, r.URL.Query().Get("prefix")) {
			result.Upload = append(result.Upload, entry{u.key, id, u.started.UTC()})
		}
	}
	reply(w, result)
}

func (s *Store) serveUpload(w http.ResponseWriter, r *http.Request, key string, body []byte) {
	id := r.URL.Query().Get("uploadId")
	u := s.uploads[id]
	if u == nil || u.key != key {
		Refuse(w, http.StatusNotFound, "NoSuchUpload")
		return
	}
	switch Operation(r) {
	case "UploadPart":
		number, _ := strconv.Atoi(r.URL.Query().Get("partNumber"))
		u.parts[number] = newObject(body)
		w.Header().Set("ETag", u.parts[number].etag)
	case "ListParts":
		s.listParts(w, r, u)
	case "AbortMultipartUpload":
		delete(s.uploads, id)
		w.WriteHeader(http.StatusNoContent)
	case "CompleteMultipartUpload":
		type CompleteMultipartUploadResult struct{ ETag string }
		whole, problem := s.join(u, body)
		if problem != "" {
			Refuse(w, http.StatusBadRequest, problem)
		} else if s.create(w, r, key, whole) {
			delete(s.uploads, id)
			reply(w, CompleteMultipartUploadResult{whole.etag})
		}
	}
}

func (s *Store) listParts(w http.ResponseWriter, r *http.Request, u *upload) {
	type ListPartsResult struct {
		Part                 []listedPart
		IsTruncated          bool
		NextPartNumberMarker int
	}
	after, _ := strconv.Atoi(r.URL.Query().Get("part-number-marker"))
	var page ListPartsResult
	for _, number := range slices.Sorted(maps.Keys(u.parts)) {
		switch {
		case number <= after:
		case len(page.Part) == s.PageSize:
			page.IsTruncated = true
		default:
			page.Part = append(page.Part, listedPart{number, u.parts[number].etag})
			page.NextPartNumberMarker = number
		}
	}
	reply(w, page)
}

// join gives the object that a request to complete an upload asks for, or the code of what is wrong with it.
func (s *Store) join(u *upload, request []byte) (whole object, problem string) {
	var asked struct{ Part []listedPart }
	if xml.Unmarshal(request, &asked) != nil || len(asked.Part) == 0 {
		return object{}, "MalformedXML"
	}
	digests := md5.New()
	for i, named := range asked.Part {
		p, ok := u.parts[named.PartNumber]
		switch {
		case !ok || p.etag != named.ETag:
			return object{}, "InvalidPart"
		case i > 0 && named.PartNumber <= asked.Part[i-1].PartNumber:
			return object{}, "InvalidPartOrder"
		case i < len(asked.Part)-1 && len(p.data) < s.MinPartSize:
			return object{}, "EntityTooSmall"
		}
		whole.data = append(whole.data, p.data...)
		digest := md5.Sum(p.data)
		digests.Write(digest[:])
	}
	whole.etag = fmt.Sprintf(`"%x-%d"`, digests.Sum(nil), len(asked.Part))
	whole.modified = u.started
	return whole, ""
}
