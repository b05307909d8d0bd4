package bridge

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pdbench/pdbench/framework/algorithm"
)

// optionalCalls are those that a description may list under `has`.
var optionalCalls = []string{"steps", "paper_steps", "converges", "region", "twin_params",
	"distance", "variables", "reflection", "report", "lyapunov", "decrease", "translate"}

// description is the answer to describe.
type description struct {
	algorithm.Method
	has, carried, watched []string
	carries               bool
}

func (d *description) offers(call string) bool { return slices.Contains(d.has, call) }

// parseDescription reads lines that each have a key and its fields, with tabs between them.
func parseDescription(text string) (*description, error) {
	d := &description{}
	for line := range strings.Lines(text) {
		fields := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		if err := d.set(fields[0], fields[1:]); err != nil {
			return nil, fmt.Errorf("%s: %w", fields[0], err)
		}
	}
	if d.Name == "" {
		return nil, errors.New("the method has no name")
	}
	return d, nil
}

func (d *description) set(key string, fields []string) (err error) {
	texts := map[string]*string{"name": &d.Name, "title": &d.Title, "summary": &d.Summary, "citation": &d.Citation,
		"step_rule": &d.StepRule, "condition": &d.Condition, "same_as": &d.SameAs.Name, "same_as_form": (*string)(&d.SameAs.Form)}
	flags := map[string]*bool{"full_gradient_only": &d.FullGradientOnly, "factors": &d.Factors, "diagonal_steps": &d.DiagonalSteps}
	padded := append(slices.Clone(fields), "", "", "", "")
	switch {
	case key == "":
	case texts[key] != nil:
		*texts[key] = strings.Join(fields, " ")
	case flags[key] != nil:
		*flags[key], err = strconv.ParseBool(padded[0])
	case key == "parameters":
		d.Params = append(d.Params, algorithm.Param{Name: padded[0], Doc: padded[1], Default: padded[2]})
	case key == "forms":
		d.Forms = converted[algorithm.Form](fields)
	case key == "needs":
		d.Needs = converted[algorithm.Need](fields)
	case key == "proved":
		d.Proved = fields
	case key == "carried":
		d.carried, d.carries = fields, true
	case key == "watched":
		d.watched = fields
	case key == "has":
		d.has, err = fields, allAmong(fields, optionalCalls)
	case key == "rate":
		err = d.setRate(fields)
	case key == "ranges":
		err = d.addRange(padded)
	default:
		err = errors.New("a method has nothing of that name")
	}
	return err
}

func converted[T ~string](words []string) (out []T) {
	for _, word := range words {
		out = append(out, T(word))
	}
	return out
}

func allAmong(words, allowed []string) error {
	for _, word := range words {
		if word != "" && !slices.Contains(allowed, word) {
			return fmt.Errorf("%.40q is none of %s", word, strings.Join(allowed, ", "))
		}
	}
	return nil
}

// setRate reads a power, and then words.
func (d *description) setRate(fields []string) (err error) {
	if len(fields) > 0 {
		d.Rate.Power, err = strconv.ParseFloat(fields[0], 64)
	}
	if err != nil || !(d.Rate.Power > 0) {
		return errors.New("it begins with a power above 0")
	}
	d.Rate.Averaged = slices.Contains(fields, "averaged")
	d.Rate.OfDistance = slices.Contains(fields, "of_distance")
	return allAmong(fields[1:], []string{"averaged", "of_distance"})
}

// addRange reads a name, two ends, and perhaps a word.
func (d *description) addRange(fields []string) error {
	low, errLow := strconv.ParseFloat(fields[1], 64)
	high, errHigh := strconv.ParseFloat(fields[2], 64)
	if errLow != nil || errHigh != nil {
		return errors.New("each has a parameter's name and two numbers")
	}
	r := algorithm.Range{Name: fields[0], Low: low, High: high, Whole: fields[3] == "whole"}
	if !r.Whole {
		r.Rule = algorithm.Rule(fields[3])
	}
	d.Ranges = append(d.Ranges, r)
	return allAmong(fields[3:], []string{"whole", string(algorithm.BelowConvexity), string(algorithm.AboveSmoothness)})
}
