// Package tempdir makes short, private temporary folders, and clears those of hosts that were killed.
package tempdir

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
)

// longestBase leaves room for a socket's name within the 104 bytes that its path may have.
const longestBase = 30

const pattern = "pdbench-tmp-%d-"

var sweepOnce sync.Once

// Make returns a new folder that only the user can enter. The caller removes it.
func Make() (string, error) {
	base, err := filepath.Abs(os.TempDir())
	if err != nil || len(base) > longestBase && shortBase != "" {
		base = shortBase
	}
	sweepOnce.Do(func() { sweep(base) })
	return os.MkdirTemp(base, fmt.Sprintf(pattern, os.Getpid()))
}

func sweep(base string) {
	entries, _ := os.ReadDir(base)
	for _, e := range entries {
		var pid, serial int
		// Only names that Make gives, to the letter: nothing of the user's goes.
		if _, err := fmt.Sscanf(e.Name(), pattern+"%d", &pid, &serial); err != nil || e.Name() != fmt.Sprintf(pattern+"%d", pid, serial) {
			continue
		}
		if info, err := e.Info(); err == nil && info.IsDir() && abandoned(info, pid) {
			_ = os.RemoveAll(filepath.Join(base, e.Name())) // the next run tries again
		}
	}
}
