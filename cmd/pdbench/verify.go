package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/run/registry"
	"github.com/pdbench/pdbench/internal/system/program"
	"github.com/pdbench/pdbench/properties"
)

func verifyCommand() *cobra.Command {
	var options properties.Options
	var format string
	c := &cobra.Command{
		Use:   "verify NAME|PATH",
		Short: "Property-test an algorithm against its theory",
		Example: `  pdbench verify balpa
  pdbench verify ./pdbench-mine --checks 2000 --seed 7
  pdbench verify ./pdbench-mine --set mu=0.5 --set form=stacked
  pdbench verify 'balpa[boost=true]' --format json`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeAlgorithms,
		RunE: func(c *cobra.Command, args []string) error {
			if options.Checks < 1 {
				return fmt.Errorf("--checks must be at least 1, not %d: zero checks would prove nothing", options.Checks)
			}
			if format != "text" && format != "json" {
				return fmt.Errorf("unknown --format %.40q: use text or json", format)
			}
			return verify(c.Context(), args[0], options, format)
		},
	}
	c.Flags().IntVar(&options.Checks, "checks", properties.DefaultChecks, "problems to draw for each property; costly ones take a share")
	c.Flags().Uint64Var(&options.Seed, "seed", 1, "the seed of the draws")
	c.Flags().StringVar(&options.Only, "property", "", "test only the property with this `name`")
	c.Flags().StringSliceVar(&options.Set, "set", nil, "fix a parameter, or an option such as form or boost: `NAME=VALUE`")
	c.Flags().BoolVar(&options.FailFast, "fail-fast", false, "stop at the first failure, without shrinking it")
	c.Flags().StringVar(&format, "format", "text", "what goes to standard output: text or json")
	completeFlag(c, "format", offer("text", "json"))
	return c
}

func verify(ctx context.Context, written string, options properties.Options, format string) error {
	target, settings := cutSettings(written)
	options.Set = append(settings, options.Set...)
	plugin, err := findAlgorithm(ctx, target)
	if err != nil {
		return err
	}
	if plugin.Err != nil {
		say("%s: %v", plugin.Origin(), plugin.Err)
		return exit(exitFailed)
	}
	options.Command = append([]string{plugin.Command.Path}, plugin.Command.Args...)
	screen.show("verifying " + plugin.Name)
	report, err := properties.Examine(ctx, options)
	screen.show()
	if err != nil {
		return err
	}
	v := verification{report, target, options}
	if format == "json" {
		err = v.printJSON()
	} else {
		v.printText()
	}
	if err == nil && !v.passed() {
		return exit(exitFailed)
	}
	return err
}

// cutSettings takes NAME[KEY=VALUE,…] apart. Brackets without a setting are part of a path or a pattern.
func cutSettings(written string) (target string, settings []string) {
	at := strings.LastIndex(written, "[")
	inner, closed := strings.CutSuffix(written[at+1:], "]")
	if at < 0 || !closed || !strings.Contains(inner, "=") {
		return written, nil
	}
	return written[:at], strings.Split(inner, ",")
}

// findAlgorithm takes anything with a slash as a path, and so does a name that only a file in this folder has.
func findAlgorithm(ctx context.Context, target string) (none registry.Algorithm, err error) {
	reg, err := newRegistry(0)
	if err != nil {
		return none, err
	}
	byPath := func() (registry.Algorithm, error) {
		plugin, err := reg.Add(ctx, target)
		return registry.Algorithm{Plugin: plugin}, err
	}
	if strings.ContainsAny(target, `/\`) {
		return byPath()
	}
	found, err := reg.Match(ctx, strings.ToLower(target))
	if plain, ok := registry.CutStochastic(strings.ToLower(target)); ok && err != nil {
		say("%s is %s with a stochastic gradient, so this is about %[2]s", target, plain)
		return findAlgorithm(ctx, plain)
	}
	if info, statErr := os.Stat(program.Locate(target)); err != nil && statErr == nil && !info.IsDir() {
		return byPath()
	}
	if err != nil {
		return none, err
	}
	if len(found) > 1 {
		return none, fmt.Errorf("this takes one algorithm, but %q matches %d", target, len(found))
	}
	if note := reg.Precedence(found[0]); note != "" {
		say("%s", note)
	}
	return found[0], nil
}
