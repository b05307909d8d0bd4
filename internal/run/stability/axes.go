package stability

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/plugin/pb"
)

// Point is a place in the plane of a method's two parameters.
type Point [2]float64

// Axes names the two parameters. With alpha first they are free of units: a = αL, and s = α‖K‖² times the second. Any others are taken as they are.
type Axes [2]string

func (x Axes) unitless() bool { return x[0] == "alpha" && (x[1] == "beta" || x[1] == "gamma") }

// Titles says what each coordinate is.
func (x Axes) Titles() [2]string {
	if x.unitless() {
		return [2]string{"a = αL", "s = α" + map[string]string{"beta": "β", "gamma": "γ"}[x[1]] + "‖K‖²"}
	}
	return x
}

func (x Axes) params(at Point, c *pb.Constants) map[string]float64 {
	if x.unitless() { // L is 1
		return map[string]float64{x[0]: at[0], x[1]: at[1] / (at[0] * c.GetNormK2())}
	}
	return map[string]float64{x[0]: at[0], x[1]: at[1]}
}

// chooseAxes takes alpha and beta, or else the two parameters that the method's region sets, or else its only two.
func (p *Prober) chooseAxes(ctx context.Context, given []string) error {
	var names []string
	for _, param := range p.Method.GetParams() {
		if _, fixed := p.Params[param.GetName()]; !fixed {
			names = append(names, param.GetName())
		}
	}
	has := func(wanted ...string) bool {
		return !slices.ContainsFunc(wanted, func(name string) bool { return !slices.Contains(names, name) })
	}
	own, err := p.stepsAt(ctx, nil)
	if err != nil {
		return err
	}
	p.defaults = own
	switch {
	case given != nil && (len(given) != 2 || given[0] == given[1] || !has(given...)):
		return fmt.Errorf("--axes needs two of its parameters that are not set: %s", cmp.Or(strings.Join(names, ", "), "it has none"))
	case given != nil:
		names = given
	case has("alpha", "beta"):
		names = []string{"alpha", "beta"}
	case len(names) > 2 && p.Method.GetHasRegion():
		other, err := p.stepsAt(ctx, []float64{0.3, 0.6})
		if err != nil {
			return err
		}
		moved := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return own[name] == other[name] })
		if len(moved) == 2 {
			names = moved
		}
	}
	switch {
	case len(names) < 2:
		return fmt.Errorf("it cannot be given those steps: that takes two parameters, and it has %d", len(names))
	case len(names) > 2:
		return fmt.Errorf("it has no alpha and beta; choose two of %s with --axes", strings.Join(names, ", "))
	}
	p.Axes = Axes(names)
	return nil
}

// grid returns the values of each coordinate that a map tries.
func (p *Prober) grid() (columns, rows []float64) {
	around := func(name string) (values []float64) {
		for _, factor := range []float64{0.01, 0.03, 0.1, 0.3, 0.6, 1, 1.2, 1.5, 2, 3, 10, 100} {
			values = append(values, factor*math.Abs(cmp.Or(p.defaults[name], 1)))
		}
		return values
	}
	if !p.Axes.unitless() {
		return around(p.Axes[0]), around(p.Axes[1])
	}
	columns = []float64{0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 1.9, 1.99, 2.1}
	if p.Axes[1] == "gamma" {
		return columns, []float64{0.01, 0.1, 1, 10, 100, 1e3, 1e6, 1e9}
	}
	return columns, []float64{0.05, 0.2, 0.35, 0.55, 0.7, 0.85, 0.99, 1.1, 1.2, 1.3, 1.4, 1.6}
}
