package plan

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/run/registry"
)

// Entry is an algorithm with its options and step policy: one row of a table.
type Entry struct {
	registry.Algorithm
	// Options has the keys of suite.Options that apply, with their defaults.
	Options suite.Values
	// Params has the plugin's own parameters that the user set.
	Params map[string]float64
	Policy string
	Label  string
	Hash   string // of the plugin's executable

	// given is what sets it apart from the plain algorithm, as sorted KEY=VALUE.
	given []string
}

// Stochastic reports whether it draws its gradients.
func (e *Entry) Stochastic() bool { return e.Options.Text("gradient") != gradient.Full }

// resolver expands a suite's algorithms.
type resolver struct {
	registry *registry.Registry
	policies []string
	entries  []*Entry
	seen     map[string]bool
	// ignored holds the options that did not apply, until another point of their sweep uses them.
	ignored map[suite.Place]map[string]error
}

func (r *resolver) add(ctx context.Context, a suite.Algorithm) error {
	found, err := r.registry.Match(ctx, a.Name)
	// s-NAME is NAME with SAGA, unless a plugin has that very name.
	if plain, ok := strings.CutPrefix(a.Name, "s-"); ok && errors.As(err, new(*registry.UnknownError)) {
		if found, _ = r.registry.Match(ctx, plain); found != nil {
			a.Values, err = merged(suite.Values{"gradient": {V: gradient.SAGA, Place: a.Place}}, a.Values), nil
		}
	}
	if err != nil {
		return a.Place.Errorf("%w", err)
	}
	for _, algorithm := range found {
		e, err := r.entry(algorithm, a)
		if err != nil {
			return err
		}
		policies := r.policies
		if e.Options.Has("steps") {
			policies = []string{e.Options.Text("steps")}
		}
		for _, policy := range policies {
			id := strings.Join(append([]string{e.ID(), policy}, e.given...), " ")
			if !r.seen[id] {
				one := *e
				one.Policy, r.seen[id], r.entries = policy, true, append(r.entries, &one)
			}
		}
	}
	return nil
}

func merged(base, over suite.Values) suite.Values {
	maps.Copy(base, over)
	return base
}

func (r *resolver) entry(algorithm registry.Algorithm, a suite.Algorithm) (*Entry, error) {
	var parameters []string
	for _, p := range algorithm.Description.GetParams() {
		parameters = append(parameters, p.GetName())
	}
	if algorithm.Err != nil { // its runs will say that it crashed; its parameters cannot be checked
		parameters = slices.Collect(maps.Keys(a.Values))
	}
	a.Name = algorithm.ID()
	typed, err := a.Typed(parameters)
	if err != nil {
		return nil, err
	}
	e := &Entry{Algorithm: algorithm, Options: suite.Values{}, Params: map[string]float64{}}
	for _, f := range suite.Options {
		standard := f.Default
		if f.Key == "form" {
			standard = cmp.Or(algorithm.Alias.GetForm(), append(algorithm.Description.GetForms(), problem.Lifted)[0])
		}
		value, set := typed[f.Key]
		delete(typed, f.Key)
		needs := e.lacks(f.Key)
		if set {
			r.noteUse(a.Place, f.Key, needs)
		} else {
			value.V = standard
		}
		if needs == "" && value.V != nil {
			e.Options[f.Key] = value
		}
		if needs == "" && value.V != standard && f.Key != "steps" {
			e.given = append(e.given, f.Key+"="+suite.Format(value.V))
		}
	}
	for key, v := range typed {
		if e.Params[key] = typed.Float(key); algorithm.Builtin && e.Params[key] <= 0 && (key != "own" || e.Params[key] < 0) {
			return nil, v.Place.Errorf("%s must be above 0", key)
		}
		e.given = append(e.given, key+"="+suite.Format(v.V))
	}
	slices.Sort(e.given)
	e.Label = label(algorithm.Title(), e.given)
	return e, nil
}

// lacks says what an option needs in order to apply, given the options before it.
func (e *Entry) lacks(key string) string {
	switch {
	case (key == "batch" || key == "sampling") && !e.Stochastic():
		return "a stochastic gradient"
	case key == "schedule" && e.Options.Text("gradient") != gradient.SGD:
		return "gradient=sgd"
	case key == "horizon" && e.Options.Text("schedule") != "horizon":
		return "schedule=horizon"
	case key == "mu" && e.Options.Text("schedule") != "strong":
		return "schedule=strong"
	case (key == "solver" || key == "solver_tol") && !e.Description.GetFactors():
		return "an algorithm that solves with KKᵀ, such as balpa"
	}
	return ""
}

func (r *resolver) noteUse(at suite.Place, key, needs string) {
	if r.ignored[at] == nil {
		r.ignored[at] = map[string]error{}
	}
	if _, noted := r.ignored[at][key]; needs == "" {
		r.ignored[at][key] = nil
	} else if !noted {
		r.ignored[at][key] = at.Errorf("%s needs %s", key, needs)
	}
}

// unused returns an error for an option that applied nowhere in its sweep.
func (r *resolver) unused() error {
	for _, at := range slices.Sorted(maps.Keys(r.ignored)) {
		for _, key := range slices.Sorted(maps.Keys(r.ignored[at])) {
			if err := r.ignored[at][key]; err != nil {
				return err
			}
		}
	}
	return nil
}

func label(title string, given []string) string {
	if i := slices.Index(given, "gradient="+gradient.SAGA); i >= 0 {
		title, given = "S-"+title, slices.Delete(slices.Clone(given), i, i+1)
	}
	if len(given) > 0 {
		title += "[" + strings.Join(given, ",") + "]"
	}
	return title
}
