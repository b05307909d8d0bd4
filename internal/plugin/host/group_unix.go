//go:build unix

package host

import (
	"os/exec"
	"syscall"
)

// group is a process group led by a shell that waits for the host to end. However the
// host ends, SIGKILL too, the shell's input closes, and it removes the socket's folder
// and kills the group. That needs no help from the plugin, which may be stopped or hung.
type group struct{ leader *exec.Cmd }

const guardScript = `trap '' INT TERM HUP; read -r line; rm -rf -- "$1"; kill -s KILL 0`

func newGroup(dir string) (*group, error) {
	leader := exec.Command("/bin/sh", "-c", guardScript, "pdbench-guard", dir)
	leader.Env = []string{"PATH=/usr/bin:/bin"}
	leader.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if _, err := leader.StdinPipe(); err != nil {
		return nil, err
	}
	if err := leader.Start(); err != nil {
		return nil, err
	}
	return &group{leader}, nil
}

func (g *group) start(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.leader.Process.Pid}
	return cmd.Start()
}

// kill signals the group while its leader is unreaped, so the number cannot be another's.
func (g *group) kill() {
	_ = syscall.Kill(-g.leader.Process.Pid, syscall.SIGKILL)
	_ = g.leader.Wait()
}
