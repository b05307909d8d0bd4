package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/author/matlab"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/bridge"
	"github.com/pdbench/pdbench/internal/plugin/guest"
)

// executableKey tells a launcher which pdbench has started it, so that the same one is its bridge.
const executableKey = "PDBENCH_EXECUTABLE"

type bridgeOptions struct{ launcher, matlab, interpreter string }

func bridgeCommand() *cobra.Command {
	var o bridgeOptions
	c := &cobra.Command{
		Use:   "bridge {--matlab FILE | -- PROGRAM [ARG...]}",
		Short: "Be the plugin for a method in Matlab or another language; a launcher calls this",
		Example: `  pdbench bridge --launcher "$0" --matlab method.m
  pdbench bridge --launcher "$0" -- Rscript method.R`,
		RunE: func(_ *cobra.Command, program []string) error {
			if (o.matlab == "") == (len(program) == 0) {
				return errors.New("bridge takes either --matlab FILE, or a program after --")
			}
			if !guest.IsWanted() {
				return fmt.Errorf("this is a pdbench plugin. Use it with\n  pdbench verify %[1]s\n  pdbench run --plugin %[1]s", cmp.Or(o.launcher, "LAUNCHER"))
			}
			return o.serve(program)
		},
	}
	c.Flags().StringVar(&o.launcher, "launcher", "", "work in the folder of this `file`, after following links")
	c.Flags().StringVar(&o.matlab, "matlab", "", "the `file` of a function that returns the method")
	c.Flags().StringVar(&o.interpreter, "interpreter", "", "the Octave or Matlab for it, unless PDBENCH_MATLAB names one (default: the first on PATH)")
	return c
}

func (o bridgeOptions) enterFolder() error {
	if o.launcher == "" {
		return nil
	}
	launcher, err := filepath.EvalSymlinks(o.launcher)
	if err != nil {
		return err
	}
	return os.Chdir(filepath.Dir(launcher))
}

// serve returns only on a failure.
func (o bridgeOptions) serve(program []string) error {
	// The host removes its socket's folder however this process ends.
	scratch, err := os.MkdirTemp(os.Getenv("PLUGIN_UNIX_SOCKET_DIR"), "bridge")
	if err != nil {
		return err
	}
	if err := o.enterFolder(); err != nil {
		return err
	}
	cmd, source, err := o.command(program, scratch)
	if err != nil {
		return err
	}
	b, err := bridge.Open(cmd, scratch, source)
	if err != nil {
		return err
	}
	method, err := b.Method()
	if err == nil {
		guest.ServeRaw(bridge.NewServer(method, results.Bridged))
	}
	return err
}

// command returns the interpreter, and the name of the author's file.
func (o bridgeOptions) command(program []string, scratch string) (cmd *exec.Cmd, source string, err error) {
	if o.matlab == "" {
		return exec.Command(program[0], program[1:]...), filepath.Base(program[len(program)-1]), nil
	}
	interpreter, err := matlab.Find(o.interpreter)
	if err != nil {
		return nil, "", err
	}
	cmd, err = matlab.Command(interpreter, o.matlab, scratch)
	return cmd, filepath.Base(o.matlab), err
}
