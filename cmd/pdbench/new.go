package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/author/scaffold"
	"github.com/pdbench/pdbench/internal/input/suite"
)

func newCommand() *cobra.Command {
	var options scaffold.Options
	var upgrade bool
	c := &cobra.Command{
		Use:   "new {NAME | --upgrade [DIR]}",
		Short: "Create ./NAME, a working plugin to change into your own; or renew a plugin's SDK",
		Example: `  pdbench new mine
  pdbench new mine --lang python
  pdbench new mine --lang matlab
  pdbench new mine --network
  pdbench new --upgrade mine`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			if upgrade {
				done, err := scaffold.Upgrade(append(args, ".")[0])
				fmt.Print(done)
				return err
			}
			if len(args) == 0 {
				return errors.New("new needs a name for the plugin, as in `pdbench new mine`")
			}
			if err := oneOf("--lang", &options.Language, scaffold.Languages); err != nil {
				return err
			}
			reg, err := newRegistry(0)
			if err != nil {
				return err
			}
			for _, a := range reg.Known() {
				if a.ID() != args[0] && "s-"+a.ID() != args[0] {
					continue
				}
				if !a.Builtin {
					return fmt.Errorf("the name %s is taken by %s", args[0], a.Origin())
				}
				say("wherever your plugin is loaded, %s will mean it, and %s%[1]s the built-in algorithm", args[0], suite.Builtin)
			}
			options.Name = args[0]
			next, err := scaffold.Create(c.Context(), options)
			fmt.Print(next)
			return err
		},
	}
	c.Flags().StringVar(&options.Language, "lang", "go", "the plugin's language: go, python or matlab")
	c.Flags().BoolVar(&options.Network, "network", false, "start from a decentralized algorithm (Go or Python)")
	c.Flags().BoolVar(&upgrade, "upgrade", false, "replace the copy of the SDK, and go.mod's requirements, in DIR (default: here)")
	completeFlag(c, "lang", offer(scaffold.Languages...))
	return c
}
