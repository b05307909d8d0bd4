package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/author/scaffold"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/plugin/host"
)

func newCommand() *cobra.Command {
	var options scaffold.Options
	c := &cobra.Command{
		Use:   "new NAME",
		Short: "Create ./NAME, a working plugin to change into your own",
		Example: `  pdbench new mine
  pdbench new mine --lang python
  pdbench new mine --network`,
		Args: cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			if err := oneOf("--lang", &options.Language, scaffold.Languages); err != nil {
				return err
			}
			reg, err := newRegistry(host.DefaultStartup)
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
	c.Flags().StringVar(&options.Language, "lang", "go", "the plugin's language: go or python")
	c.Flags().BoolVar(&options.Network, "network", false, "start from a decentralized algorithm (Go only)")
	completeFlag(c, "lang", offer(scaffold.Languages...))
	return c
}
