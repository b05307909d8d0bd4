//go:build !unix

package tempdir

import (
	"io/fs"
	"os"
)

// Plugins listen on a loopback port here, so a path's length does not matter.
const shortBase = ""

func abandoned(_ fs.FileInfo, pid int) bool {
	p, err := os.FindProcess(pid)
	if err == nil {
		_ = p.Release()
	}
	return err != nil
}
