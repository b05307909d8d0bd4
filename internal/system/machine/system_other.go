//go:build !linux && !darwin && !windows

package machine

func physicalMemory() int64 { return assumedMemory }

// PreferHugePages does nothing here.
func PreferHugePages([]float64) {}

func processLimit() int64 { return physicalMemory() }

func processorModel() string { return "" }
