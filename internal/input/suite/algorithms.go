package suite

import (
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Algorithm is one setting of an algorithm. Its values are still text, since only the plugin knows its keys.
type Algorithm struct {
	// Name may be a pattern.
	Name string
	Values
	Place Place
}

func (r reader) algorithm(n *yaml.Node) (sweep, error) {
	if n.Kind == yaml.ScalarNode {
		all, err := parseAlgorithms(n.Value, r.at(n))
		if err == nil && len(all) != 1 {
			err = r.at(n).Errorf("write one algorithm in each item of the list")
		}
		if err != nil {
			return sweep{}, err
		}
		return all[0], nil
	}
	s := sweep{place: r.at(n)}
	pairs, err := r.pairs(n, "an algorithm")
	if err != nil {
		return s, err
	}
	var fields []Field
	for _, p := range pairs {
		fields = append(fields, Field{Key: p.key})
	}
	if _, ok := findField(fields, "name"); !ok {
		return s, s.place.Errorf("the algorithm has no key `name`")
	}
	return s, r.fill(&s, pairs, "", fields)
}

// splitOutside splits at the commas that are not within brackets.
func splitOutside(s string) (parts []string, balanced bool) {
	depth, start := 0, 0
	for i, c := range s + "," {
		switch {
		case c == '[':
			depth++
		case c == ']':
			depth--
			if depth < 0 {
				return nil, false
			}
		case c == ',' && depth == 0:
			parts = append(parts, strings.TrimSpace(s[start:i]))
			start = i + 1
		}
	}
	return parts, depth == 0
}

// parseAxis reads A,B or [A,B].
func parseAxis(f Field, written string, at Place) (axis, error) {
	a := axis{key: f.Key}
	for item := range strings.SplitSeq(strings.Trim(strings.TrimSpace(written), "[]"), ",") {
		v, err := f.parse(strings.TrimSpace(item), at)
		if err != nil {
			return a, err
		}
		a.choices = append(a.choices, Values{f.Key: v})
	}
	return a, nil
}

// parseAlgorithms reads a list such as balpa[gradient=[full,saga],gamma=10],pd*.
func parseAlgorithms(written string, at Place) ([]sweep, error) {
	malformed := at.Errorf("cannot read %.80q: write NAME or NAME[KEY=VALUE,KEY=[V1,V2]]", written)
	items, ok := splitOutside(written)
	if !ok {
		return nil, malformed
	}
	var all []sweep
	for _, item := range items {
		name, rest, bracketed := strings.Cut(item, "[")
		inner, closed := strings.CutSuffix(rest, "]")
		settings, ok := splitOutside(inner)
		name = strings.TrimSpace(name)
		if name == "" || bracketed && !closed || !ok {
			return nil, malformed
		}
		s := sweep{at, []axis{{"name", []Values{{"name": {name, at}}}}}}
		for _, setting := range slices.DeleteFunc(settings, func(s string) bool { return s == "" }) {
			key, values, ok := strings.Cut(setting, "=")
			key = normalKey(key)
			if !ok {
				return nil, malformed
			}
			if slices.ContainsFunc(s.axes, func(a axis) bool { return a.key == key }) {
				return nil, at.Errorf("the key %.40q is given twice", key)
			}
			a, err := parseAxis(Field{Key: key}, values, at)
			if err != nil {
				return nil, err
			}
			s.set(a)
		}
		all = append(all, s)
	}
	return all, nil
}

// Algorithms returns every setting of every algorithm; none if the suite lists none.
func (s *Suite) Algorithms() ([]Algorithm, error) {
	var algorithms []Algorithm
	for _, a := range s.algorithms {
		all, err := a.expand()
		if err != nil {
			return nil, err
		}
		for _, v := range all {
			name := normalKey(v.Text("name"))
			delete(v, "name")
			algorithms = append(algorithms, Algorithm{name, v, a.place})
		}
		if len(algorithms) > MaxRuns/10 {
			return nil, a.place.Errorf("the suite has more than the limit of %d algorithms", MaxRuns/10)
		}
	}
	return algorithms, nil
}

// Builtin is the prefix that reaches pdbench's own algorithm or option where a user's plugin has taken its name.
const Builtin = "builtin."

// Typed reads the algorithm's keys as the plugin's own parameters, and those that it does not declare as Options.
func (a Algorithm) Typed(declared []string) (options, parameters Values, err error) {
	options, parameters = Values{}, Values{}
	for _, key := range slices.Sorted(maps.Keys(a.Values)) {
		field, isOption := findField(Options, strings.TrimPrefix(key, Builtin))
		into, at := options, a.Values[key].Place
		switch {
		case slices.Contains(declared, key):
			field, into = Decimal(key, -1e308, nil), parameters
		case !isOption:
			nearest := Nearest(key, slices.Concat(declared, OptionKeys()))
			return nil, nil, at.Errorf("%s has no parameter %.40q; did you mean %q?", a.Name, key, nearest)
		case options.Has(field.Key):
			return nil, nil, at.Errorf("the option %s is given twice, once as %s%[1]s", field.Key, Builtin)
		}
		into[field.Key], err = field.parse(a.Text(key), at)
		if err != nil {
			return nil, nil, err
		}
	}
	return options, parameters, nil
}

// OptionKeys lists the keys of Options.
func OptionKeys() []string { return keysOf(Options) }

func keysOf(fields []Field) (keys []string) {
	for _, f := range fields {
		keys = append(keys, f.Key)
	}
	return keys
}
