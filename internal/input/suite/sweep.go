package suite

import (
	"maps"
	"slices"
	"strings"
)

// MaxRuns bounds the settings of a sweep and the runs of a plan.
const MaxRuns = 1_000_000

// axis is a key and the alternatives for it. An alternative may set several keys, as a file with its options does.
type axis struct {
	key     string
	choices []Values
}

// sweep is an entry of a suite before it is multiplied out.
type sweep struct {
	place Place
	axes  []axis
}

// set puts an axis in the place of the one with its key, or last.
func (s *sweep) set(a axis) {
	if i := slices.IndexFunc(s.axes, func(b axis) bool { return b.key == a.key }); i >= 0 {
		s.axes[i] = a
		return
	}
	s.axes = append(s.axes, a)
}

// expand returns every combination; the first axis varies slowest.
func (s *sweep) expand() ([]Values, error) {
	size := 1
	for _, a := range s.axes {
		size *= len(a.choices)
		if size > MaxRuns/10 {
			return nil, s.place.Errorf("the sweep has more than the limit of %d settings", MaxRuns/10)
		}
	}
	all := make([]Values, size)
	for i := range all {
		all[i] = Values{}
		stride := size
		for _, a := range s.axes {
			stride /= len(a.choices)
			maps.Copy(all[i], a.choices[i/stride%len(a.choices)])
		}
	}
	return all, nil
}

// complete adds defaults, and drops keys that do not apply to a setting's type.
// It refuses a key that applies to none of the settings.
func complete(all []Values, fields []Field, at Place) error {
	for _, f := range fields {
		section := f.Key[:max(strings.LastIndex(f.Key, "."), 0)]
		var ignored Value
		applied := false
		for _, v := range all {
			present := section == "" || section == "stop" || v.HasSection(section)
			switch {
			case !present:
			case f.only != nil && !slices.Contains(f.only, v.Text(section+".type")):
				if v.Has(f.Key) {
					ignored = v[f.Key]
				}
				maps.DeleteFunc(v, func(key string, _ Value) bool { return key == f.Key || strings.HasPrefix(key, f.Key+".") })
			case v.Has(f.Key):
				applied = true
			case f.required:
				return at.Errorf("the key %s is missing", f.Key)
			case f.Default != nil:
				v[f.Key] = Value{f.Default, at}
			}
		}
		if ignored.V != nil && !applied {
			return ignored.Place.Errorf("%s applies only to the type %s", f.Key, strings.Join(f.only, ", "))
		}
	}
	return nil
}

// HasSection reports whether any key under section is set.
func (v Values) HasSection(section string) bool {
	for key := range v {
		if strings.HasPrefix(key, section+".") {
			return true
		}
	}
	return false
}
