package suite

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/pdbench/pdbench/internal/input/dataset"
)

// Place is where something was written: a file and line, or a flag.
type Place string

// Errorf returns an error that begins with the place.
func (p Place) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", p, fmt.Errorf(format, args...))
}

// Value is a float64, string, bool or [][]float64, and where it came from.
type Value struct {
	V     any
	Place Place
}

// Values are the keys of one setting.
type Values map[string]Value

// Has reports whether the key was given or has a default.
func (v Values) Has(key string) bool { return v[key].V != nil }

// Float returns the key's number, or 0.
func (v Values) Float(key string) float64 { f, _ := v[key].V.(float64); return f }

// Int returns the key's whole number, or 0.
func (v Values) Int(key string) int { return int(v.Float(key)) }

// Text returns the key's text, or "".
func (v Values) Text(key string) string { s, _ := v[key].V.(string); return s }

// Names returns the key's list of names. A list is kept as one line of CSV, so that [a, b] and "a,b" give a problem the same id.
func (v Values) Names(key string) []string {
	line := csv.NewReader(strings.NewReader(v.Text(key)))
	line.LazyQuotes, line.TrimLeadingSpace = true, true
	names, _ := line.Read() // with lazy quotes only an empty text fails
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

func joinNames(names []string) string {
	var line strings.Builder
	w := csv.NewWriter(&line)
	_ = w.WriteAll([][]string{names}) // a strings.Builder does not fail
	return strings.TrimSuffix(line.String(), "\n")
}

// Flag returns the key's truth value, or false.
func (v Values) Flag(key string) bool { b, _ := v[key].V.(bool); return b }

// Plain returns the values without their places.
func (v Values) Plain() map[string]any {
	plain := make(map[string]any, len(v))
	for key, value := range v {
		plain[key] = value.V
		// JSON has no infinity, which bounds may hold.
		if text := fmt.Sprint(value.V); strings.Contains(text, "Inf") {
			plain[key] = text
		}
	}
	return plain
}

func parseNumber(text string) (float64, bool) {
	v, ok := dataset.ParseNumber(strings.Replace(strings.ToLower(strings.TrimSpace(text)), ".inf", "inf", 1))
	return v, ok && !math.IsNaN(v)
}

// parse reads one scalar.
func (f Field) parse(written string, at Place) (Value, error) {
	if i := slices.IndexFunc(f.choices, func(c string) bool { return strings.EqualFold(c, written) }); i >= 0 {
		return Value{f.choices[i], at}, nil
	}
	v, isNumber := parseNumber(written)
	switch {
	case f.kind == array && isNumber:
		return Value{v, at}, nil
	case f.kind == array, f.kind == names, f.kind == text && f.choices == nil:
		if written == "" {
			return Value{}, at.Errorf("%s has no value", f.Key)
		}
		return Value{written, at}, nil
	case f.kind == text:
		return Value{}, at.Errorf("unknown %s %.40q: use one of %s", f.Key, written, strings.Join(f.choices, ", "))
	case f.kind == flag:
		b, ok := map[string]bool{"true": true, "yes": true, "false": false, "no": false}[strings.ToLower(written)]
		if !ok {
			return Value{}, at.Errorf("%s must be true or false, not %.40q", f.Key, written)
		}
		return Value{b, at}, nil
	case !isNumber || math.IsInf(v, 0):
		hint := ""
		if strings.Contains(written, ",") {
			hint = " (the decimal mark is a dot, and a sweep is written [a, b])"
		}
		return Value{}, at.Errorf("%s must be %s, not %.40q%s", f.Key, strings.Join(append([]string{"a finite number"}, f.choices...), " or "), written, hint)
	case f.kind == whole && v != math.Trunc(v):
		return Value{}, at.Errorf("%s must be a whole number, not %s", f.Key, written)
	case v < f.min && f.min == Positive:
		return Value{}, at.Errorf("%s must be above 0, not %s", f.Key, written)
	case v < f.min:
		return Value{}, at.Errorf("%s must be at least %g, not %s", f.Key, f.min, written)
	case f.max > 0 && v > f.max:
		return Value{}, at.Errorf("%s is above its limit of %s", f.Key, strconv.FormatFloat(f.max, 'f', -1, 64))
	}
	return Value{v, at}, nil
}

// Nearest returns the known word that is closest to a mistyped one.
func Nearest(word string, known []string) string {
	word = strings.ToLower(word[:min(len(word), 100)])
	distance := func(k string) int { return levenshtein.ComputeDistance(word, k) }
	return slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
}

func unknownKey(at Place, key string, known []string) error {
	return at.Errorf("unknown key %.40q; did you mean %q?", key, Nearest(key, known))
}

func findField(fields []Field, key string) (Field, bool) {
	i := slices.IndexFunc(fields, func(f Field) bool { return f.Key == key })
	if i < 0 {
		return Field{}, false
	}
	return fields[i], true
}
