package shm

import (
	"errors"
	"fmt"
	"os"
)

// Reader maps the files that a Store made. Its zero value is ready to use.
type Reader struct{ files map[string][]byte }

// Bytes returns size bytes at ref, read-only and valid until Close.
func (r *Reader) Bytes(ref Ref, size int64) ([]byte, error) { return r.view(ref, size, false) }

// Writable is Bytes for what Store.Inbox made.
func (r *Reader) Writable(ref Ref, size int64) ([]byte, error) { return r.view(ref, size, true) }

func (r *Reader) view(ref Ref, size int64, writable bool) ([]byte, error) {
	content, ok := r.files[ref.Path]
	if !ok {
		var err error
		content, err = mapExisting(ref.Path, writable)
		if err != nil {
			return nil, err
		}
		if r.files == nil {
			r.files = map[string][]byte{}
		}
		r.files[ref.Path] = content
	}
	if ref.Offset < 0 || size < 0 || ref.Offset+size > int64(len(content)) {
		return nil, fmt.Errorf("%s does not hold %d bytes at %d", ref.Path, size, ref.Offset)
	}
	return content[ref.Offset:][:size:size], nil
}

// Close unmaps the files.
func (r *Reader) Close() error {
	var errs []error
	for _, content := range r.files {
		errs = append(errs, unmap(content))
	}
	r.files = nil
	return errors.Join(errs...)
}

// Touch faults in the pages of b, so that a timed step does not. The sum only keeps the reads alive.
//
//go:noinline
func Touch(b []byte) (sum byte) {
	for i := 0; i < len(b); i += os.Getpagesize() {
		sum += b[i]
	}
	return sum
}
