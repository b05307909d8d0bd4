package plan

import (
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/run/registry"
)

// A run's slot hashes the names of its algorithm and its settings, and must stay the same in every
// release. So where a user's name and a built-in one can be the same, the plain name stays with the
// one that could have it in the first release, and the other is qualified. These lists never grow.
var (
	firstAlgorithms = strings.Fields(`balpa pd3o pdfp afba pddy papc condatvu tripd lalm balpa-plus pdhg ladmm
		balpa-dist disa tripd-dist pdfp-dist tpus`)
	firstOptions = strings.Fields("form steps iterate gradient batch sampling schedule horizon mu solver solver_tol")
)

// qualifierOf returns what results.Identity.Qualifier is for an algorithm.
func qualifierOf(a registry.Algorithm) string {
	wasBuiltin := slices.Contains(firstAlgorithms, a.ID())
	switch {
	case a.Builtin && !wasBuiltin:
		return "builtin"
	case !a.Builtin && wasBuiltin:
		return "plugin"
	}
	return ""
}

// slotName is the entry's algorithm as its slot has it.
func (e *Entry) slotName() string {
	if qualifier := qualifierOf(e.Algorithm); qualifier != "" {
		return qualifier + "." + e.ID()
	}
	return e.ID()
}

// slotSettings is what sets the entry apart from the plain algorithm, as its slot has it.
func (e *Entry) slotSettings() []string {
	optionKey := func(option string) string {
		if slices.Contains(firstOptions, option) {
			return option
		}
		return suite.Builtin + option
	}
	parameterKey := func(parameter string) string {
		if slices.Contains(firstOptions, parameter) {
			return "plugin." + parameter
		}
		return parameter
	}
	return e.settings(optionKey, parameterKey)
}

// settings lists the changed options and the set parameters as sorted KEY=VALUE, with the keys that the functions give.
func (e *Entry) settings(optionKey, parameterKey func(string) string) []string {
	var all []string
	for _, key := range e.changed {
		all = append(all, optionKey(key)+"="+results.FormatValue(e.Options[key].V))
	}
	for key, value := range e.Params {
		all = append(all, parameterKey(key)+"="+results.FormatValue(value))
	}
	slices.Sort(all)
	return all
}

// OptionKey returns the key that reaches one of pdbench's options. It gives way to a parameter that the plugin declares.
func (e *Entry) OptionKey(option string) string {
	if slices.Contains(e.declared(), option) {
		return suite.Builtin + option
	}
	return option
}

func (e *Entry) declared() []string {
	var names []string
	for _, p := range e.Description.GetParams() {
		names = append(names, p.GetName())
	}
	return names
}

// label is the name in tables, with the settings as a user would type them.
func (e *Entry) label() string {
	title := e.Title()
	given := e.settings(e.OptionKey, func(parameter string) string { return parameter })
	if i := slices.Index(given, e.OptionKey("gradient")+"="+gradient.SAGA); i >= 0 {
		title = "S-" + title
		given = slices.Delete(given, i, i+1)
	}
	if len(given) > 0 {
		title += "[" + strings.Join(given, ",") + "]"
	}
	return title
}
