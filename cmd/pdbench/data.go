package main

import (
	"cmp"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/input/catalog"
	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/output/report"
	"github.com/pdbench/pdbench/internal/system/machine"
)

func dataCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "data list|fetch NAME",
		Short:   "List or download the data sets that suites refer to",
		Example: "  pdbench data list\n  pdbench data fetch a6a a9a covtype ijcnn1",
		Args:    cobra.NoArgs,
		RunE:    listData,
	}
	c.AddCommand(&cobra.Command{Use: "list", Short: "Show each data set and whether it is present", Args: cobra.NoArgs, RunE: listData}, fetchCommand())
	return c
}

func listData(*cobra.Command, []string) error {
	t := report.Table{Title: "Data sets in " + catalog.Dir() + " (PDBENCH_DATA)", Head: [][]string{{"name"}, {"state"}, {"shape"}, {"credit"}}}
	var advice []string
	for _, s := range catalog.Sets {
		state, shape := "present", ""
		if _, err := s.Locate(); err != nil {
			state = "missing"
			if s.Remote == "" {
				advice = append(advice, fmt.Sprintf("%s: %s, as %s", s.Name, s.Origin, s.Places("")))
			}
		}
		if s.Rows > 0 {
			shape = fmt.Sprintf("%d × %d", s.Rows, s.Cols)
		}
		t.Rows = append(t.Rows, report.Row(s.Name, state, shape, s.Credit))
	}
	if err := t.WriteText(os.Stdout); err != nil {
		return err
	}
	fmt.Println("`pdbench data fetch NAME` downloads a set from the LIBSVM site.")
	for _, line := range advice {
		fmt.Println(report.Wrap(line, "  "))
	}
	return nil
}

func fetchCommand() *cobra.Command {
	var mirror string
	var force bool
	var names []string
	for _, s := range catalog.Sets {
		names = append(names, s.Name)
	}
	c := &cobra.Command{
		Use:               "fetch NAME...",
		Short:             "Download data sets from the LIBSVM site or a mirror",
		Example:           "  pdbench data fetch a9a",
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: offer(names...),
		RunE: func(c *cobra.Command, wanted []string) error {
			for _, name := range wanted {
				s, ok := catalog.Find(name)
				if !ok {
					return fmt.Errorf("unknown data set %.40q; did you mean %q?", name, suite.Nearest(name, names))
				}
				if paths, err := s.Locate(); err == nil && !force {
					say("%s is in %s already", s.Name, paths[0])
					continue
				}
				path, err := s.Fetch(c.Context(), cmp.Or(mirror, os.Getenv("PDBENCH_MIRROR"), catalog.Site), func(done, total int64) {
					text := s.Name + ": " + machine.FormatSize(float64(done))
					if total > 0 {
						text += " of " + machine.FormatSize(float64(total))
					}
					screen.show(text)
				})
				screen.show()
				if err != nil {
					return err
				}
				say("saved %s (%d × %d; %s)", path, s.Rows, s.Cols, s.Credit)
			}
			return nil
		},
	}
	c.Flags().StringVar(&mirror, "mirror", "", "a `URL` laid out like the LIBSVM site's datasets folder (default: PDBENCH_MIRROR, or that site)")
	c.Flags().BoolVar(&force, "force", false, "download a set even if it is present")
	return c
}
