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

// prepare gives a new mapping huge pages, which spare every process most of its page faults and TLB
// misses, and keeps a plugin from cutting the file short or, unless it is an inbox, writing it.
// Older kernels refuse, which does no harm.
func prepare(f *os.File, mapped []byte, inbox bool) {
	for i := 0; i < len(mapped); i += hugePage {
		mapped[i] = 0 // a range with no page at all cannot be collapsed
	}
	_ = unix.Madvise(mapped, unix.MADV_COLLAPSE)
	_, _ = unix.FcntlInt(f.Fd(), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK)
	if inbox {
		_ = f.Chmod(0o600)
	} else {
		_, _ = unix.FcntlInt(f.Fd(), unix.F_ADD_SEALS, unix.F_SEAL_FUTURE_WRITE)
	}
}
