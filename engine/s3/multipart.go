package s3

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"slices"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	sdk "github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
)

// partsInFlight are held in memory, beside the one that is being filled.
const partsInFlight = 3

// multipart is an upload in parts that is under way.
type multipart struct {
	*upload
	ctx     context.Context // ends with the first failure
	fail    context.CancelCauseFunc
	id      *string
	earlier map[int32]*string // the ETags of the parts that an interrupted upload left

	buffers chan []byte // one for each further part that may be in flight
	sending sync.WaitGroup
	mu      sync.Mutex
	done    []types.CompletedPart
}

func (u *upload) start(ctx context.Context) (*multipart, error) {
	m := &multipart{upload: u, buffers: make(chan []byte, partsInFlight)}
	for range partsInFlight {
		m.buffers <- nil
	}
	if u.resumable {
		m.id, m.earlier = u.bucket.interrupted(ctx, u.key)
	}
	if m.id == nil {
		b := u.bucket
		started, err := call(ctx, b, b.client.CreateMultipartUpload, &sdk.CreateMultipartUploadInput{Bucket: &b.name, Key: &u.key})
		if err != nil {
			return nil, err
		}
		m.id = started.UploadId
	}
	m.ctx, m.fail = context.WithCancelCause(ctx)
	return m, nil
}

// send starts on a part as soon as there is room, and gives a buffer that is free.
func (m *multipart) send(p part) (buffer []byte, err error) {
	if etag := m.earlier[p.number]; isETag(etag, p.digest.etag()) {
		m.note(p.number, etag)
		return p.data[:0], context.Cause(m.ctx)
	}
	buffer = <-m.buffers
	m.sending.Go(func() {
		if err := m.sendPart(p); err != nil {
			m.fail(err)
		}
		m.buffers <- p.data[:0]
	})
	return buffer, context.Cause(m.ctx)
}

func (m *multipart) sendPart(p part) error {
	b := m.bucket
	return b.caller.Call(m.ctx, func() error {
		output, err := b.client.UploadPart(m.ctx, &sdk.UploadPartInput{
			Bucket: &b.name, Key: &m.key, UploadId: m.id, PartNumber: &p.number, Body: bytes.NewReader(p.data), ContentMD5: p.digest.header(),
		}, b.configure)
		if err != nil {
			return failureOf(err)
		}
		m.sent.Add(int64(len(p.data)))
		m.note(p.number, output.ETag)
		return nil
	})
}

func (m *multipart) note(number int32, etag *string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done = append(m.done, types.CompletedPart{PartNumber: &number, ETag: etag})
}

// complete makes the object, which should then have an ETag.
func (m *multipart) complete(etag string) error {
	m.sending.Wait()
	if err := context.Cause(m.ctx); err != nil {
		return err
	}
	slices.SortFunc(m.done, func(a, b types.CompletedPart) int { return cmp.Compare(*a.PartNumber, *b.PartNumber) })
	b := m.bucket
	err := m.make(m.ctx, func() error {
		_, err := b.client.CompleteMultipartUpload(m.ctx, &sdk.CompleteMultipartUploadInput{
			Bucket: &b.name, Key: &m.key, UploadId: m.id, MultipartUpload: &types.CompletedMultipartUpload{Parts: m.done}, IfNoneMatch: m.condition(),
		}, b.configure, b.allowSilence)
		return err
	})
	// An upload that was completed no longer exists, so that is the answer to a repeated request.
	if m.unanswered && errors.Is(err, fs.ErrNotExist) {
		if there, headErr := b.head(m.ctx, m.key); headErr == nil && (m.ifAbsent || isETag(there.ETag, etag)) {
			return nil
		}
	}
	return err
}

// allowSilence is for joining the parts, which can take minutes. S3 sends spaces meanwhile, but other stores do not.
func (b *Bucket) allowSilence(o *sdk.Options) {
	const patience = 30
	patient := b.http
	patient.Stall = max(patient.Stall*patience, patient.Stall) // which may have overflowed
	o.HTTPClient = patient
}

// end stops what is in flight. Parts that are left are paid for, so it drops those that nobody will resume.
func (m *multipart) end(completed bool) {
	m.fail(nil)
	m.sending.Wait()
	if completed || m.resumable {
		return
	}
	// The caller may have given up, so this does not hold it up for long. A lifecycle rule finds what it misses.
	const wait = 200 * time.Millisecond
	ctx, cancel := context.WithTimeout(context.WithoutCancel(m.ctx), wait)
	defer cancel()
	b := m.bucket
	_, _ = call(ctx, b, b.client.AbortMultipartUpload, &sdk.AbortMultipartUploadInput{Bucket: &b.name, Key: &m.key, UploadId: m.id})
}

// interrupted finds the latest unfinished upload of a key, and its parts. If it cannot, all is sent again.
func (b *Bucket) interrupted(ctx context.Context, key string) (id *string, etags map[int32]*string) {
	// The key itself comes first among those that start with it, so one page is enough.
	listed, err := call(ctx, b, b.client.ListMultipartUploads, &sdk.ListMultipartUploadsInput{Bucket: &b.name, Prefix: &key})
	if err != nil {
		return nil, nil
	}
	// An upload with a checksum algorithm is another tool's, and would refuse our parts.
	uploads := slices.DeleteFunc(listed.Uploads, func(u types.MultipartUpload) bool {
		return aws.ToString(u.Key) != key || u.ChecksumAlgorithm != ""
	})
	if len(uploads) == 0 {
		return nil, nil
	}
	latest := slices.MaxFunc(uploads, func(a, b types.MultipartUpload) int { return aws.ToTime(a.Initiated).Compare(aws.ToTime(b.Initiated)) })
	etags = map[int32]*string{}
	input := &sdk.ListPartsInput{Bucket: &b.name, Key: &key, UploadId: latest.UploadId}
	for {
		page, err := call(ctx, b, b.client.ListParts, input)
		if err != nil {
			return nil, nil
		}
		known := len(etags)
		for _, p := range page.Parts {
			etags[aws.ToInt32(p.PartNumber)] = p.ETag
		}
		if !aws.ToBool(page.IsTruncated) || len(etags) == known {
			return latest.UploadId, etags
		}
		input.PartNumberMarker = page.NextPartNumberMarker
	}
}
