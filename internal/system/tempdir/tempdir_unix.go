//go:build unix

package tempdir

import (
	"io/fs"
	"os"
	"syscall"

	"github.com/pdbench/pdbench/internal/system/machine"
)

const shortBase = "/tmp"

func abandoned(info fs.FileInfo, pid int) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Getuid() && machine.HasEnded(pid)
}
