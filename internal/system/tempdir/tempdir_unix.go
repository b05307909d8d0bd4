//go:build unix

package tempdir

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

const shortBase = "/tmp"

func abandoned(info fs.FileInfo, pid int) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Getuid() && pid > 0 && errors.Is(syscall.Kill(pid, 0), syscall.ESRCH)
}
