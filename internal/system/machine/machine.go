// Package machine tells what this computer has.
package machine

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
)

// assumedMemory stands in where the system does not tell.
const assumedMemory = 64 << 30

// Memory returns the bytes that pdbench may use: PDBENCH_MEMORY if that is a
// size, or else the least of physical memory, a ulimit, a cgroup's limit and a Slurm job's.
func Memory() int64 {
	if size, err := ParseSize(os.Getenv("PDBENCH_MEMORY")); err == nil {
		return size
	}
	return systemMemory()
}

var systemMemory = sync.OnceValue(func() int64 {
	least := min(physicalMemory(), processLimit())
	for _, limit := range append(cgroupLimits(os.DirFS("/")), slurmLimit(os.Getenv)) {
		if size, err := ParseSize(limit); err == nil {
			least = min(least, size)
		}
	}
	return least
})

var sizePattern = regexp.MustCompile(`^([0-9.]+) ?([KMGT]?)(I?B)?$`)

// ParseSize reads a size such as 512M or 8GiB; the units are powers of 1024.
func ParseSize(text string) (int64, error) {
	if m := sizePattern.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(text))); m != nil {
		v, err := strconv.ParseFloat(m[1], 64)
		if m[2] != "" {
			v *= float64(int64(1) << (10 * (1 + strings.Index("KMGT", m[2]))))
		}
		if err == nil && v >= 1 && v < 1<<62 {
			return int64(v), nil
		}
	}
	return 0, fmt.Errorf("%q is not a size such as 512M or 8G", text)
}

// FormatSize prints a number of bytes for people.
func FormatSize(bytes float64) string {
	units := []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB"}
	for ; bytes >= 1000 && len(units) > 1; units = units[1:] {
		bytes /= 1024
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}

// CPU returns the processor's model, or its architecture.
func CPU() string { return cmp.Or(strings.TrimSpace(processorModel()), runtime.GOARCH) }

// TuneCollector sets the garbage collector's target, in percent of the live heap, which is mostly large arrays without pointers
// and so cheap to collect. The first collection waits for about 24 MB, which spares a short run the many that a small heap would get.
func TuneCollector(percent int) {
	debug.SetGCPercent(600)
	if os.Getenv("GOMEMLIMIT") == "" { // near a cap, garbage must not count
		debug.SetMemoryLimit(systemMemory() / 4 * 3)
	}
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, percent)
}

// Economise returns garbage to the system and lets little gather from now on, if vectors are so long that this is worth the time.
func Economise(length int) {
	const long, percent = 1 << 21, 10
	if length >= long {
		debug.FreeOSMemory()
		debug.SetGCPercent(percent)
	}
}
