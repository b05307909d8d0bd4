package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/wire"
	"github.com/pdbench/pdbench/internal/run/registry"
)

func listCommand() *cobra.Command {
	var plugins []string
	c := &cobra.Command{
		Use:     "list",
		Short:   "Show the algorithms and suites, with their parameters",
		Example: "  pdbench list\n  pdbench list --plugin ./pdbench-mine",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			reg, err := newRegistry(0)
			if err != nil {
				return err
			}
			for _, path := range plugins {
				if _, err := reg.Add(c.Context(), path); err != nil {
					return err
				}
			}
			fmt.Println("Algorithms")
			for _, a := range reg.All(c.Context()) {
				listAlgorithm(reg.NameOf(a), a)
				if note := reg.Precedence(a); note != "" {
					item("", "note:       "+note)
				}
				if _, err := reg.Match(c.Context(), reg.NameOf(a)); err != nil {
					item("", "ERROR: "+err.Error())
				}
			}
			listOptions()
			return listSuites()
		},
	}
	c.Flags().StringArrayVar(&plugins, "plugin", nil, "list the executable at this `path` too")
	return c
}

// item prints a name in a column of its own and wraps the text beside it.
func item(name, text string) {
	const column = 18
	fmt.Println(report.Wrap(fmt.Sprintf("  %-*s %s", column-3, escape.Line(name), escape.Line(text)), strings.Repeat(" ", column)))
}

func cited(title, citation string) string {
	if citation == "" {
		return title
	}
	return title + " (" + citation + ")"
}

func listAlgorithm(name string, a registry.Algorithm) {
	d := a.Description
	switch {
	case a.Err != nil:
		item(name, a.Origin()+" does not work: "+a.Err.Error())
		return
	case a.Alias != nil:
		item(name, cited(a.Title(), a.Alias.GetCitation())+": the same iteration as "+a.Name+", "+a.Alias.GetNote())
		return
	}
	item(name, strings.TrimSuffix(cited(a.Title(), d.GetCitation())+": "+d.GetSummary(), ": "))
	if !a.Builtin {
		item("", "plugin:     "+a.Origin())
	}
	var params []string
	for _, p := range d.GetParams() {
		params = append(params, fmt.Sprintf("%s = %s (%s)", p.GetName(), p.GetDefaultRule(), p.GetDoc()))
	}
	takes := strings.Join(d.GetForms(), ", ") + " form"
	if d.GetNetwork() {
		takes = "networks; " + takes
	}
	if slices.Contains(d.GetNeeds(), wire.NeedQuadratic) {
		takes += "; a quadratic f"
	}
	switch {
	case d.GetWholeSolver():
		takes = "the whole problem; it runs to its own end, and is compared by time"
	case d.GetFullGradientOnly():
		takes += "; the full gradient only"
	default:
		takes += "; any gradient, proved for " + strings.Join(append([]string{"full"}, d.GetProved()...), ", ")
	}
	item("", "parameters: "+cmp.Or(strings.Join(params, "; "), "none"))
	if !d.GetWholeSolver() {
		item("", "steps:      "+cmp.Or(d.GetStepRule(), "not stated"))
		item("", "condition:  "+cmp.Or(d.GetCondition(), "not stated"))
	}
	item("", "takes:      "+takes)
}

func listOptions() {
	fmt.Println("\nOptions of every algorithm, as in -a 'balpa[gradient=saga,batch=2]'")
	for _, f := range suite.Options {
		text := cmp.Or(strings.Join(f.Choices(), ", "), "a number")
		if f.Default != nil {
			text += "; default " + results.FormatValue(f.Default)
		}
		item(f.Key, text)
	}
	item("s-NAME", "is NAME[gradient=saga], as in s-balpa, s-pd3o, s-pddy and s-balpa-dist")
	item(suite.Builtin+"NAME", "is pdbench's own algorithm or option, where a plugin has taken the name")
}

func listSuites() error {
	fmt.Println("\nSuites")
	for _, name := range suiteNames() {
		s, err := openSuite(name)
		if err != nil {
			return err
		}
		item(name, s.Description())
		for _, line := range s.Sweeps() {
			item("", "· "+line)
		}
	}
	return nil
}
