// Package machine tells what this computer has.
package machine

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
)

// assumedMemory stands in where the system does not tell.
const assumedMemory = 64 << 30

// Memory returns the bytes that pdbench may use: PDBENCH_MEMORY if that is a
// size, or else the least of physical memory, a cgroup's limit and a Slurm job's.
func Memory() int64 {
	if size, err := ParseSize(os.Getenv("PDBENCH_MEMORY")); err == nil {
		return size
	}
	least := physicalMemory()
	limits := []string{os.Getenv("SLURM_MEM_PER_NODE") + "M"}
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile(path)
		limits = append(limits, string(text))
	}
	for _, limit := range limits {
		if size, err := ParseSize(limit); err == nil {
			least = min(least, size)
		}
	}
	return least
}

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
func CPU() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	if m := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); m != nil {
		return string(m[1])
	}
	return runtime.GOARCH
}
