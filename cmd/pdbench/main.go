// Command pdbench compares primal–dual splitting algorithms and tests their theorems.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/system/machine"
)

// Exit statuses.
const (
	exitFailed      = 1 // a plugin crashed, a property failed, probe found a witness, or compare found a regression
	exitBadInput    = 2
	exitInterrupted = 130
)

// exit ends the program with a status, after all that there was to say has been said.
type exit int

func (e exit) Error() string { return fmt.Sprint("exit status ", int(e)) }

func main() {
	if len(os.Args) == 3 && os.Args[1] == serveArgument {
		serveBuiltin(os.Args[2])
	}
	os.Exit(execute())
}

func execute() int {
	if os.Getenv("GOGC") == "" {
		machine.TuneCollector(40)
	}
	report.Width = terminalWidth()
	ctx := untilSignal()
	err := rootCommand().ExecuteContext(ctx)
	status, said := errors.AsType[exit](err)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		say("interrupted")
		return exitInterrupted
	case said:
		return int(status)
	}
	say("%v", err)
	return exitBadInput
}

// say prints a message on standard error.
func say(format string, args ...any) {
	screen.print("pdbench: " + escape.Lines(fmt.Sprintf(format, args...)))
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pdbench",
		Short: "Compare primal–dual splitting algorithms, and test their theorems",
		Example: `  pdbench run                      # the standard comparison
  pdbench run norm -a balpa,afba   # another suite, two algorithms
  pdbench run data.csv --target y  # a lasso on your own table
  pdbench new mine                 # start an algorithm of your own
  pdbench verify balpa             # test an algorithm against its theory`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, c.CommandPath())
	})
	root.AddCommand(runCommand(), statusCommand(), inspectCommand(), listCommand(), verifyCommand(), probeCommand(), newCommand(), reportCommand(), compareCommand(), dataCommand(), bridgeCommand())
	return root
}

func offer(words ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

// completeFlag fails only for a flag that does not exist.
func completeFlag(c *cobra.Command, name string, complete cobra.CompletionFunc) {
	cobra.CheckErr(c.RegisterFlagCompletionFunc(name, complete))
}
