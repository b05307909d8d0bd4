//go:build !unix

package host

import "os/exec"

// group does nothing here: a plugin ends itself when its standard input closes.
type group struct{}

func newGroup(string) (*group, error) { return &group{}, nil }
func (*group) add(*exec.Cmd)          {}
func (*group) kill()                  {}
