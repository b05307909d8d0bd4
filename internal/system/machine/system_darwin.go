package machine

import "golang.org/x/sys/unix"

func physicalMemory() int64 {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return assumedMemory
	}
	return int64(size)
}

// PreferHugePages does nothing here.
func PreferHugePages([]float64) {}

func processLimit() int64 { return physicalMemory() }

func processorModel() string {
	model, _ := unix.Sysctl("machdep.cpu.brand_string")
	return model
}
