package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/wire"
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
	// Inputs are the plugin's executable and its other sources. Hash is of the first, and SourceHash of the others if there are any.
	Inputs           []string
	Hash, SourceHash string
	// Typed is the name that reaches the algorithm, which is qualified if a user's plugin has taken the plain one.
	Typed string
	// Notes say which of pdbench's names the plugin has taken.
	Notes []string

	// changed lists the options that are not at their defaults.
	changed []string
}

// Stochastic reports whether it draws its gradients.
func (e *Entry) Stochastic() bool { return e.Options.Text("gradient") != gradient.Full }

// Help returns what pdbench adds to the algorithm.
func (e *Entry) Help() host.Help {
	o := e.Options
	return host.Help{Scale: o.Text("scale"), Accelerate: o.Text("accelerate"), Reweight: o.Flag("reweight"), Diagonal: o.Flag("diagonal")}
}

// Form returns the form in which it takes a problem.
func (e *Entry) Form(p *problem.Problem) string {
	if e.Options.Has("form") {
		return e.Options.Text("form")
	}
	return host.BestForm(append(host.Forms(e.Description), problem.Lifted), p)
}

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
	implied := suite.Values{}
	// s-NAME is NAME with SAGA, unless a plugin has that very name.
	if plain, ok := registry.CutStochastic(a.Name); ok && errors.As(err, new(*registry.UnknownError)) {
		found, _ = r.registry.Match(ctx, plain)
		implied["gradient"] = suite.Value{V: gradient.SAGA, Place: a.Place}
	}
	if found == nil {
		return a.Place.Errorf("%w", err)
	}
	for _, algorithm := range found {
		e, err := r.entry(algorithm, a, implied)
		if err != nil {
			return err
		}
		policies := r.policies
		if e.Options.Has("steps") {
			policies = []string{e.Options.Text("steps")}
		}
		for _, policy := range policies {
			r.keep(*e, policy)
		}
	}
	return nil
}

// keep adds an entry under a policy, unless it is there already.
func (r *resolver) keep(e Entry, policy string) {
	id := fmt.Sprintln(e.slotName(), policy, e.slotSettings())
	if !r.seen[id] {
		r.seen[id] = true
		e.Policy = policy
		r.entries = append(r.entries, &e)
	}
}

func (r *resolver) entry(algorithm registry.Algorithm, a suite.Algorithm, implied suite.Values) (*Entry, error) {
	e := &Entry{Algorithm: algorithm, Typed: r.registry.NameOf(algorithm), Options: suite.Values{}, Params: map[string]float64{}}
	declared := e.declared()
	if algorithm.Err != nil { // its runs will say that it crashed; its parameters cannot be checked
		declared = slices.DeleteFunc(slices.Collect(maps.Keys(a.Values)), func(key string) bool {
			return slices.Contains(suite.OptionKeys(), strings.TrimPrefix(key, suite.Builtin))
		})
	}
	a.Name = e.Typed
	options, parameters, err := a.Typed(declared)
	if err != nil {
		return nil, err
	}
	given := maps.Clone(implied)
	maps.Copy(given, options)
	r.setOptions(e, given, a.Place)
	if note := r.registry.Precedence(algorithm); note != "" {
		e.Notes = append(e.Notes, note)
	}
	for _, key := range slices.Sorted(maps.Keys(parameters)) {
		value := parameters.Float(key)
		if algorithm.Builtin && value <= 0 && (key != "own" || value < 0) {
			return nil, parameters[key].Place.Errorf("%s must be above 0", key)
		}
		e.Params[key] = value
		if slices.Contains(suite.OptionKeys(), key) {
			e.Notes = append(e.Notes, fmt.Sprintf("%s is the plugin's own parameter; pdbench's option of that name is %s", key, e.OptionKey(key)))
		}
	}
	e.Label = e.label()
	return e, nil
}

// setOptions gives the entry each option that applies to it: as given, or else at its default.
func (r *resolver) setOptions(e *Entry, given suite.Values, at suite.Place) {
	for _, f := range suite.Options {
		standard := e.standard(f, given.Flag("boost"))
		needs := e.lacks(f.Key)
		value, set := given[f.Key]
		if set {
			r.noteUse(at, f.Key, needs)
		} else {
			value.V = standard
		}
		if needs != "" || value.V == nil {
			continue
		}
		e.Options[f.Key] = value
		if value.V != standard && f.Key != "steps" {
			e.changed = append(e.changed, f.Key)
		}
	}
}

// standard returns what an option is unless it is given. A boosted entry has no form until it meets its problem.
func (e *Entry) standard(f suite.Field, boosted bool) any {
	if f.Key == "form" && (!boosted || e.Alias.GetForm() != "") {
		return cmp.Or(e.Alias.GetForm(), append(e.Description.GetForms(), problem.Lifted)[0])
	}
	recipe := host.Boost(e.Description)
	values := map[string]any{"scale": recipe.Scale, "accelerate": recipe.Accelerate, "reweight": recipe.Reweight, "diagonal": recipe.Diagonal}
	if value, ok := values[f.Key]; ok && boosted {
		return value
	}
	return f.Default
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
		return "an algorithm that solves with KKᵀ, such as balpa" + e.howToDeclare("Factors")
	case key == "diagonal" && !e.Description.GetDiagonalSteps():
		return "an algorithm with a diagonal primal step, such as balpa" + e.howToDeclare("DiagonalSteps")
	}
	return ""
}

// howToDeclare is for a user's plugin, which may do the thing and have no way to say so.
func (e *Entry) howToDeclare(declaration string) string {
	if e.Builtin {
		return ""
	}
	return fmt.Sprintf(". A plugin declares that as %s; if its SDK has no such name, %s", declaration, wire.RenewSDK)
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
