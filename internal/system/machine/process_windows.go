package machine

import (
	"errors"

	"golang.org/x/sys/windows"
)

// HasEnded reports whether no process on this computer has the id.
func HasEnded(pid int) bool {
	process, err := windows.OpenProcess(windows.SYNCHRONIZE, false, uint32(pid))
	if err != nil { // another user's process gives another error
		return pid > 0 && errors.Is(err, windows.ERROR_INVALID_PARAMETER)
	}
	defer func() { _ = windows.CloseHandle(process) }()
	state, _ := windows.WaitForSingleObject(process, 0) // one that has ended can be opened while anyone holds a handle
	return state == windows.WAIT_OBJECT_0
}
