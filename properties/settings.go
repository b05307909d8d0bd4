package properties

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/model/scaling"
	"github.com/pdbench/pdbench/internal/plugin/gradient"
	"github.com/pdbench/pdbench/internal/plugin/host"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/internal/plugin/shell"
)

var switchWords = []string{"false", "true"}

// optionWords has the options that verify takes, with their values. A number has none.
var optionWords = map[string][]string{
	"form":       problem.Forms,
	"gradient":   {gradient.Full, gradient.SGD, gradient.SAGA, gradient.LSVRG},
	"batch":      nil,
	"solver":     {"auto", "cholesky", "cg"},
	"boost":      switchWords,
	"scale":      {scaling.None, scaling.Ruiz, scaling.RuizPC, scaling.Auto},
	"accelerate": {shell.None, shell.Average, shell.Halpern, shell.Anderson, shell.Hybrid},
	"reweight":   switchWords,
	"diagonal":   switchWords,
}

// settings is what Options.Set has fixed.
type settings struct {
	params  map[string]float64
	options map[string]string
	forms   []string
	help    host.Help
	batch   int
}

func parameterNames(d *pb.Description) (names []string) {
	for _, p := range d.GetParams() {
		names = append(names, p.GetName())
	}
	return names
}

func parseSettings(written []string, d *pb.Description) (settings, error) {
	s := settings{params: map[string]float64{}, options: map[string]string{}, forms: host.Forms(d)}
	for _, setting := range written {
		if err := s.add(setting, parameterNames(d)); err != nil {
			return s, err
		}
	}
	if form := s.options["form"]; form != "" {
		if !slices.Contains(s.forms, form) {
			return s, fmt.Errorf("%s cannot take the %s form, only %s", d.GetName(), form, strings.Join(s.forms, " or "))
		}
		s.forms = []string{form}
	}
	if s.options["diagonal"] == "true" && !d.GetDiagonalSteps() {
		return s, fmt.Errorf("%s has no diagonal primal step", d.GetName())
	}
	if s.stochastic() && d.GetFullGradientOnly() {
		return s, fmt.Errorf("%s needs gradient=full", d.GetName())
	}
	s.help = s.helpFor(d)
	if err := s.help.Refuses(d, s.stochastic()); err != nil {
		return s, fmt.Errorf("%s is unsupported with these options: %w", d.GetName(), err)
	}
	return s, nil
}

// add gives a name to the plugin's own parameter, if it has one, as `run` does.
func (s *settings) add(setting string, parameters []string) (err error) {
	name, value, ok := strings.Cut(strings.ToLower(setting), "=")
	name, value = strings.TrimSpace(name), strings.TrimSpace(value)
	if !ok {
		return fmt.Errorf("cannot read the setting %.60q: write NAME=VALUE", setting)
	}
	if slices.Contains(parameters, name) {
		s.params[name], err = strconv.ParseFloat(value, 64)
		if err != nil || !(math.Abs(s.params[name]) <= math.MaxFloat64) {
			return fmt.Errorf("%s must be a finite number, not %.40q", name, value)
		}
		return nil
	}
	name = strings.TrimPrefix(name, "builtin.")
	words, known := optionWords[name]
	switch {
	case !known:
		return fmt.Errorf("cannot set %.40q: verify takes %s", name, strings.Join(slices.Concat(parameters, slices.Sorted(maps.Keys(optionWords))), ", "))
	case name == "batch":
		s.batch, err = strconv.Atoi(value)
		if err != nil || s.batch < 1 {
			return fmt.Errorf("batch must be a whole number, at least 1, not %.40q", value)
		}
	case !slices.Contains(words, value):
		return fmt.Errorf("unknown %s %.40q: use one of %s", name, value, strings.Join(words, ", "))
	}
	s.options[name] = value
	return nil
}

func (s settings) stochastic() bool {
	return s.options["gradient"] != "" && s.options["gradient"] != gradient.Full
}

func (s settings) helpFor(d *pb.Description) (help host.Help) {
	if s.options["boost"] == "true" {
		help = host.Boost(d)
	}
	help.Scale = cmp.Or(s.options["scale"], help.Scale)
	help.Accelerate = cmp.Or(s.options["accelerate"], help.Accelerate)
	help.Reweight = cmp.Or(s.options["reweight"], strconv.FormatBool(help.Reweight)) == "true"
	help.Diagonal = cmp.Or(s.options["diagonal"], strconv.FormatBool(help.Diagonal)) == "true"
	return help
}
