package tempdir

import (
	"io/fs"

	"github.com/pdbench/pdbench/internal/system/machine"
)

// Plugins listen on a loopback port here, so a path's length does not matter.
const shortBase = ""

// Each user has a temporary folder of their own here.
func abandoned(_ fs.FileInfo, pid int) bool { return machine.HasEnded(pid) }
