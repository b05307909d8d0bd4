package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/run/registry"
	"github.com/pdbench/pdbench/properties"
)

func verifyCommand() *cobra.Command {
	var options properties.Options
	c := &cobra.Command{
		Use:   "verify NAME|PATH",
		Short: "Property-test an algorithm against its theory",
		Example: `  pdbench verify balpa
  pdbench verify ./pdbench-mine --checks 2000 --seed 7`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeAlgorithms,
		RunE: func(c *cobra.Command, args []string) error {
			if options.Checks < 1 {
				return fmt.Errorf("--checks must be at least 1, not %d: zero checks would prove nothing", options.Checks)
			}
			plugin, err := findPlugin(c.Context(), args[0])
			if err != nil {
				return err
			}
			if plugin.Err != nil {
				say("%s: %v", plugin.Origin(), plugin.Err)
				return exit(exitFailed)
			}
			options.Command = append([]string{plugin.Command.Path}, plugin.Command.Args...)
			showProgress("verifying " + plugin.Name)
			verdicts, err := properties.Check(c.Context(), options)
			showProgress("")
			if err != nil {
				return err
			}
			return printVerdicts(verdicts, args[0], options)
		},
	}
	c.Flags().IntVar(&options.Checks, "checks", properties.DefaultChecks, "problems to draw for each property; costly ones take a share")
	c.Flags().Uint64Var(&options.Seed, "seed", 1, "the seed of the draws")
	c.Flags().StringVar(&options.Only, "property", "", "test only the property with this `name`")
	return c
}

// findPlugin takes anything with a slash as a path, and so does a name that only a file in this folder has.
func findPlugin(ctx context.Context, target string) (*registry.Plugin, error) {
	reg, err := newRegistry(host.DefaultStartup)
	if err != nil {
		return nil, err
	}
	if strings.ContainsAny(target, `/\`) {
		return reg.Add(ctx, target)
	}
	found, err := reg.Match(ctx, strings.ToLower(target))
	if plain, ok := registry.CutStochastic(strings.ToLower(target)); ok && err != nil {
		say("the properties are those of %s with the full gradient", plain)
		return findPlugin(ctx, plain)
	}
	if info, statErr := os.Stat(target); err != nil && statErr == nil && !info.IsDir() {
		return reg.Add(ctx, target)
	}
	if err != nil {
		return nil, err
	}
	if len(found) > 1 {
		return nil, fmt.Errorf("verify takes one algorithm, but %q matches %d", target, len(found))
	}
	if note := reg.Precedence(found[0]); note != "" {
		say("%s", note)
	}
	return found[0].Plugin, nil
}

func printVerdicts(verdicts []properties.Verdict, target string, options properties.Options) (status error) {
	for _, v := range verdicts {
		detail := fmt.Sprintf(" (%d problems)", v.Checked)
		switch v.Outcome {
		case properties.NotApplicable:
			detail = ": " + v.Detail
		case properties.Fails:
			status = exit(exitFailed)
			replay := fmt.Sprintf("replay: pdbench verify %s --property %s --seed %d --checks %d", escape.Shell(target), v.Name, options.Seed, options.Checks)
			detail = strings.ReplaceAll("\n"+v.Detail+"\n"+replay, "\n", "\n    ")
		case properties.Holds:
		}
		fmt.Println(escape.Lines(fmt.Sprintf("%-12s %-43s %s%s", v.Name, v.Claim, v.Outcome, detail)))
	}
	return status
}
