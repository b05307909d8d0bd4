//go:build unix

package shm

import (
	"errors"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

const canMap = true

func mapNew(f *os.File, size int, inbox bool) ([]byte, error) {
	size = (size + hugePage - 1) / hugePage * hugePage
	if err := f.Truncate(int64(size)); err != nil {
		return nil, err
	}
	b, err := mapAligned(f, size, unix.PROT_READ|unix.PROT_WRITE)
	if err == nil {
		prepare(f, b, inbox)
	}
	return b, err
}

func mapExisting(path string, writable bool) ([]byte, error) {
	mode, protection := os.O_RDONLY, unix.PROT_READ
	if writable {
		mode, protection = os.O_RDWR, unix.PROT_READ|unix.PROT_WRITE
	}
	f, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	return mapAligned(f, int(info.Size()), protection)
}

// mapAligned maps a file at a multiple of the huge page size, without which its huge pages would be mapped piecemeal.
func mapAligned(f *os.File, size, protection int) ([]byte, error) {
	length := uintptr((size + os.Getpagesize() - 1) / os.Getpagesize() * os.Getpagesize())
	room, err := unix.MmapPtr(-1, 0, nil, length+hugePage, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return nil, err
	}
	before := -uintptr(room) % hugePage
	start, err := unix.MmapPtr(int(f.Fd()), 0, unsafe.Add(room, before), length, protection, unix.MAP_SHARED|unix.MAP_FIXED)
	if err != nil {
		return nil, errors.Join(err, unix.MunmapPtr(room, length+hugePage))
	}
	if before > 0 {
		err = unix.MunmapPtr(room, before)
	}
	return unsafe.Slice((*byte)(start), size), errors.Join(err, unix.MunmapPtr(unsafe.Add(start, length), hugePage-before))
}

func unmap(b []byte) error {
	if b == nil {
		return nil
	}
	return unix.MunmapPtr(unsafe.Pointer(&b[0]), uintptr(len(b)))
}
