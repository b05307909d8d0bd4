package machine

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// PreferHugePages asks for huge pages under a large array that has not been written yet, which saves most of its page faults.
func PreferHugePages(v []float64) {
	if len(v) >= 1<<19 {
		b := unsafe.Slice((*byte)(unsafe.Pointer(&v[0])), 8*len(v))
		_ = unix.Madvise(b[-uintptr(unsafe.Pointer(&b[0]))%uintptr(os.Getpagesize()):], unix.MADV_HUGEPAGE) // only a hint
	}
}

func physicalMemory() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return assumedMemory
	}
	return int64(info.Totalram) * int64(info.Unit)
}
