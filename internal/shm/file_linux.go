package shm

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// createFile makes a file in memory. It has no name in any folder, so it is gone
// when the host is, however that ends; only the user can open it, through /proc.
func createFile() (*file, error) {
	fd, err := unix.MemfdCreate("pdbench-problem", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return nil, fmt.Errorf("creating shared memory: %w", err)
	}
	f := &file{File: os.NewFile(uintptr(fd), "shared memory"), path: fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), fd)}
	return f, f.Chmod(0o400)
}

func removeFile(*file) error { return nil }

// protect keeps a plugin from changing a file that the host has mapped. Old kernels refuse, which does no harm.
func protect(f *os.File) {
	_, _ = unix.FcntlInt(f.Fd(), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK|unix.F_SEAL_FUTURE_WRITE)
}
