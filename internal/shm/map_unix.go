//go:build unix

package shm

import (
	"os"

	"golang.org/x/sys/unix"
)

const canMap = true

func mapForWriting(f *os.File, size int) ([]byte, error) {
	size = (size + hugePage - 1) / hugePage * hugePage
	if err := f.Truncate(int64(size)); err != nil {
		return nil, err
	}
	b, err := unix.Mmap(int(f.Fd()), 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err == nil {
		protect(f)
	}
	return b, err
}

func mapForReading(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	return unix.Mmap(int(f.Fd()), 0, int(info.Size()), unix.PROT_READ, unix.MAP_SHARED)
}

func unmap(b []byte) error {
	if b == nil {
		return nil
	}
	return unix.Munmap(b)
}

const hugePage = 2 << 20
