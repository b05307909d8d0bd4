package bridge

import (
	"crypto/rand"
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// pipe is a named pipe, which any language can open as a file. It takes one client, from this computer.
type pipe struct {
	path   string
	handle windows.Handle
}

func newPipe(_, name string) (pipe, error) {
	const buffer = 1 << 16
	path := `\\.\pipe\pdbench-` + rand.Text() + "-" + name
	handle, err := windows.CreateNamedPipe(windows.StringToUTF16Ptr(path), windows.PIPE_ACCESS_DUPLEX|windows.FILE_FLAG_FIRST_PIPE_INSTANCE,
		windows.PIPE_TYPE_BYTE|windows.PIPE_REJECT_REMOTE_CLIENTS, 1, buffer, buffer, 0, nil)
	return pipe{path, handle}, err
}

// accept waits for the other end.
func (p pipe) accept(int) (*os.File, error) {
	err := windows.ConnectNamedPipe(p.handle, nil)
	if errors.Is(err, windows.ERROR_PIPE_CONNECTED) { // it was quicker
		err = nil
	}
	return os.NewFile(uintptr(p.handle), p.path), err
}
