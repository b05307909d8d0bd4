// Package shm shares a problem's arrays with plugins through files that they map read-only.
package shm

import (
	"errors"
	"os"
	"sync"
	"unsafe"
)

const hugePage = 2 << 20

// Ref is where an array lies.
type Ref struct {
	Path   string
	Offset int64
}

type file struct {
	*os.File
	path   string
	mapped []byte // nil for the file that copies are appended to
}

type span struct {
	start *byte
	size  int
}

// Store owns the files of some problems. Its zero value is ready to use.
type Store struct {
	mu     sync.Mutex
	files  []*file
	spill  *file
	size   int64
	copied map[span]Ref
}

// Bytes views numbers as their bytes.
func Bytes[T float64 | int32](v []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(v))), len(v)*int(unsafe.Sizeof(*new(T))))
}

// Numbers views bytes as numbers. They must be aligned for T.
func Numbers[T float64 | int32](b []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/int(unsafe.Sizeof(*new(T))))
}

func (s *Store) create() (*file, error) {
	f, err := createFile()
	if err == nil {
		s.files = append(s.files, f)
	}
	return f, err
}

// Floats returns n zeros that Share can pass on without a copy. They are valid until Close.
func (s *Store) Floats(n int) ([]float64, error) {
	if !canMap || n < 1<<16 {
		return make([]float64, n), nil
	}
	v, _, err := s.allocate(n, false)
	return v, err
}

// Inbox returns n numbers that a plugin may write. They are valid until Close.
func (s *Store) Inbox(n int) ([]float64, Ref, error) { return s.allocate(n, true) }

func (s *Store) allocate(n int, inbox bool) ([]float64, Ref, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f, err := s.create()
	if err == nil {
		f.mapped, err = mapNew(f.File, 8*n, inbox)
	}
	if err != nil {
		return nil, Ref{}, err
	}
	return Numbers[float64](f.mapped)[:n:n], Ref{Path: f.path}, nil
}

// Share returns where a plugin finds b, which must not change afterwards. It copies b at most once.
func (s *Store) Share(b []byte) (Ref, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	key := span{unsafe.SliceData(b), len(b)}
	for _, f := range s.files {
		offset := uintptr(unsafe.Pointer(key.start)) - uintptr(unsafe.Pointer(unsafe.SliceData(f.mapped)))
		if offset < uintptr(len(f.mapped)) {
			return Ref{f.path, int64(offset)}, nil
		}
	}
	if ref, ok := s.copied[key]; ok {
		return ref, nil
	}
	if s.spill == nil {
		f, err := s.create()
		if err != nil {
			return Ref{}, err
		}
		s.spill, s.copied = f, map[span]Ref{}
	}
	ref := Ref{s.spill.path, s.size}
	if _, err := s.spill.WriteAt(b, s.size); err != nil {
		return Ref{}, err
	}
	s.size, s.copied[key] = s.size+int64(len(b)+63)/64*64, ref
	return ref, nil
}

// Close frees the files.
func (s *Store) Close() error {
	var errs []error
	for _, f := range s.files {
		errs = append(errs, unmap(f.mapped), f.Close(), removeFile(f))
	}
	s.files, s.spill, s.size, s.copied = nil, nil, 0, nil
	return errors.Join(errs...)
}
