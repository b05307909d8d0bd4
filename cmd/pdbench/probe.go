package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/run/registry"
	"github.com/pdbench/pdbench/internal/run/stability"
	"github.com/pdbench/pdbench/internal/system/atomicfile"
)

// probing is one `pdbench probe`.
type probing struct {
	stability.Prober
	at, axes, settings []string
	out                string

	plugin *registry.Plugin
	target string
}

func probeCommand() *cobra.Command {
	var p probing
	c := &cobra.Command{
		Use:   "probe NAME|PATH",
		Short: "Search for a problem on which an algorithm grows, or map the steps at which it does",
		Long: `Search small problems for one on which an algorithm's iteration grows, with a = αL and s = αβ‖K‖².
A method without alpha and beta is probed in two parameters of its own.

With --at it exits with 1 if it finds a witness, with 0 if not, and with 2 if it cannot set those steps.
Without, it maps the plane, and exits with 1 only for a witness inside the method's own condition.`,
		Example: `  pdbench probe afba --at 1.9,1.3
  pdbench probe ./pdbench-mine --out maps
  pdbench probe admm --axes rho,relax`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeAlgorithms,
		RunE:              func(c *cobra.Command, args []string) error { return p.run(c.Context(), args[0]) },
	}
	c.Flags().StringSliceVar(&p.at, "at", nil, "search at one point, `A,S`")
	c.Flags().StringSliceVar(&p.axes, "axes", nil, "the two parameters to vary, `P,Q`")
	c.Flags().StringSliceVar(&p.settings, "set", nil, "fix another parameter, or the form: `NAME=VALUE`")
	c.Flags().StringVar(&p.out, "out", ".", "the `folder` for the witness and the map")
	c.Flags().Uint64Var(&p.Seed, "seed", 1, "the seed of the search")
	return c
}

func (p *probing) point() (at stability.Point, err error) {
	for i, written := range p.at[:min(len(p.at), 2)] {
		at[i], _ = strconv.ParseFloat(strings.TrimSpace(written), 64)
	}
	if len(p.at) != 2 || !(min(at[0], at[1]) > 0 && max(at[0], at[1]) <= math.MaxFloat64) {
		return at, fmt.Errorf("--at takes two positive numbers, as in 1.9,1.3, not %.60q", strings.Join(p.at, ","))
	}
	return at, nil
}

func (p *probing) readSettings() error {
	p.Params = map[string]float64{}
	for _, setting := range p.settings {
		name, written, _ := strings.Cut(strings.TrimSpace(setting), "=")
		value, err := strconv.ParseFloat(written, 64)
		switch declared := slices.ContainsFunc(p.Method.GetParams(), func(q *pb.Param) bool { return q.GetName() == name }); {
		case declared && err == nil && math.Abs(value) <= math.MaxFloat64:
			p.Params[name] = value
		case declared:
			return fmt.Errorf("%s must be a finite number, not %.40q", name, written)
		case strings.TrimPrefix(name, "builtin.") == "form":
			p.Form = written
		default:
			return fmt.Errorf("cannot set %.40q: probe takes the form, and the parameters that `pdbench list` shows", name)
		}
	}
	return nil
}

func (p *probing) run(ctx context.Context, written string) (err error) {
	var at stability.Point
	if p.at != nil {
		at, err = p.point()
		if err != nil {
			return err
		}
	}
	target, settings := cutSettings(written)
	p.target, p.settings = target, append(settings, p.settings...)
	found, err := findAlgorithm(ctx, target)
	if err != nil {
		return err
	}
	p.plugin, p.Method, p.Form = found.Plugin, found.Description, found.Alias.GetForm()
	if err := cmp.Or(found.Err, p.readSettings()); err != nil {
		return fmt.Errorf("%s: %w", target, err)
	}
	command := p.plugin.Command
	command.Threads = 1
	process, err := host.Launch(ctx, command)
	if err != nil {
		return fmt.Errorf("%s: %w", target, err)
	}
	defer process.Close()
	p.Client = process.Client
	err = p.Prepare(ctx, p.axes)
	if err == nil && p.at != nil {
		err = p.search(ctx, at)
	} else if err == nil {
		err = p.mapPlane(ctx)
	}
	screen.show()
	if failure, crashed := errors.AsType[stability.PluginError](err); crashed {
		err = process.Explain(failure.Unwrap())
	}
	if err != nil && !errors.As(err, new(exit)) {
		return fmt.Errorf("%s: %w", target, err)
	}
	return err
}

const onlyEvidence = "That is evidence, not proof: the search is among linear problems of two and three variables."

func (p *probing) describe(at stability.Point) string {
	titles := p.Axes.Titles()
	return fmt.Sprintf("%s = %g and %s = %g", titles[0], at[0], titles[1], at[1])
}

func (p *probing) search(ctx context.Context, at stability.Point) error {
	w, err := p.Search(ctx, at)
	if err != nil {
		return err
	}
	if w == nil {
		fmt.Printf("No growth found at %s, in %d problems.\n%s\n", p.describe(at), p.Tried, onlyEvidence)
		return nil
	}
	return p.showWitness(w)
}

// save writes a file into the folder, and returns its path.
func (p *probing) save(suffix string, fill func(io.Writer) error) (string, error) {
	path := filepath.Join(p.out, p.plugin.Name+suffix)
	if err := os.MkdirAll(p.out, 0o777); err != nil {
		return "", err
	}
	return path, atomicfile.Write(path, fill)
}

// showWitness ends the command with the status of a failure.
func (p *probing) showWitness(w *stability.Witness) error {
	name, flag := p.plugin.Name, ""
	if !p.plugin.Builtin && p.target != name {
		flag = " --plugin " + escape.Shell(p.target)
	} else if strings.HasPrefix(p.target, suite.Builtin) {
		name = suite.Builtin + name
	}
	text := w.Suite(name)
	fmt.Printf("At %s the iteration grows by a factor of %.6g in each step, on this problem:\n\n%s\n", p.describe(w.At), w.Rate, text)
	if w.Inside {
		fmt.Println(escape.Line("These steps meet its own condition, " + p.Method.GetCondition() + ", so that condition is false."))
	}
	path, err := p.save("-witness.yaml", func(file io.Writer) error { _, err := io.WriteString(file, text); return err })
	if err != nil {
		return err
	}
	fmt.Println("replay: pdbench run " + escape.Shell(path) + flag)
	return exit(exitFailed)
}
