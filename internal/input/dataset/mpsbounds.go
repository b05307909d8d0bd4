package dataset

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

func (p *program) bound(fields []string) error {
	kind, fields := strings.ToUpper(fields[0]), fields[1:]
	switch kind {
	case "BV", "LI", "UI", "SC", "SI":
		return fmt.Errorf("%w (bound type %s)", errInteger, kind)
	case "FR", "MI", "PL":
		if p.endsWithColumn(fields) { // some writers add a value that means nothing
			fields = append(fields, "0")
		}
	case "LO", "UP", "FX":
	default:
		return fmt.Errorf("%.10q is no type of bound", kind)
	}
	name := ""
	if len(fields) == 3 {
		name, fields = fields[0], fields[1:]
	}
	if len(fields) != 2 {
		return errors.New("a bound needs a type, a set's name, a column and a value")
	}
	return pairs(fields, p.columns, "column", Source{Infinite: true}, func(j int32, v float64) bool {
		if p.inFirstSet("BOUNDS", name) {
			p.setBound(kind, j, unbounded(v))
		}
		return true
	})
}

// endsWithColumn tells "set column" from "column value".
func (p *program) endsWithColumn(fields []string) bool {
	if len(fields) != 2 {
		return len(fields) < 2
	}
	_, isColumn := p.columns[fields[1]]
	_, isNumber := ParseNumber(fields[1])
	return isColumn || !isNumber
}

func (p *program) setBound(kind string, j int32, v float64) {
	lower, upper := &p.Lower[j], &p.Upper[j]
	if kind == "UP" && !math.IsInf(*upper, 1) && *upper != v || kind == "LO" && p.lowerGiven[j] && !math.IsInf(*lower, -1) && *lower != v {
		p.warn("a column is given the same bound twice; the later one counts")
	}
	switch kind {
	case "LO":
		*lower = v
	case "UP":
		*upper = v
	case "FX":
		*lower, *upper = v, v
	case "FR":
		*lower, *upper = math.Inf(-1), math.Inf(1)
	case "MI":
		*lower = math.Inf(-1)
	case "PL":
		*upper = math.Inf(1)
	}
	p.lowerGiven[j] = p.lowerGiven[j] || kind != "UP" && kind != "PL"
}

func unbounded(v float64) float64 {
	if math.Abs(v) >= mpsInfinity {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}

func (p *program) rowBounds(i int32) (lower, upper float64) {
	b := unbounded(p.rightSides[i])
	width, ranged := p.widths[i]
	kind, reach := p.kinds[i], math.Abs(unbounded(width))
	switch {
	case !ranged && kind == 'L':
		return math.Inf(-1), b
	case !ranged && kind == 'G':
		return b, math.Inf(1)
	case kind == 'L' || kind == 'E' && width < 0:
		return b - reach, b
	}
	return b, b + reach
}

// checkBounds names the first row or column whose bounds leave no value.
func checkBounds(what string, names map[string]int32, lower, upper []float64) error {
	for i := range lower {
		if !isEmpty(lower[i], upper[i]) {
			continue
		}
		for name, index := range names {
			if int(index) == i {
				return fmt.Errorf("no value lies within the bounds [%g, %g] of %s %.40q", lower[i], upper[i], what, name)
			}
		}
	}
	return nil
}
