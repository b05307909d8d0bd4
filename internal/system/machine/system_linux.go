package machine

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"strings"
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

// processLimit is what ulimit -v or -d leaves. The runtime has reserved much address space before anything is allocated,
// and half of the rest is kept for further threads, which take 72 MiB of it each, and for gaps in the heap.
func processLimit() int64 {
	least := int64(math.MaxInt64)
	var space, data unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_DATA, &data) == nil && data.Cur < math.MaxInt64 {
		least = int64(data.Cur)
	}
	if unix.Getrlimit(unix.RLIMIT_AS, &space) == nil && space.Cur < math.MaxInt64 {
		var pages int64
		if sizes, err := os.ReadFile("/proc/self/statm"); err == nil {
			_, _ = fmt.Sscan(string(sizes), &pages) // without it nothing is taken off
		}
		least = min(least, max((int64(space.Cur)-pages*int64(os.Getpagesize()))/2, int64(space.Cur)/16))
	}
	return least
}

func processorModel() string {
	info, err := os.Open("/proc/cpuinfo")
	if err != nil {
		return ""
	}
	defer info.Close()
	for lines := bufio.NewScanner(info); lines.Scan(); { // the first processor's part is enough, and each is slow to read
		if key, value, _ := strings.Cut(lines.Text(), ":"); strings.TrimSpace(key) == "model name" {
			return value
		}
	}
	return ""
}
