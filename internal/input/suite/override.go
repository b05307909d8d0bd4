package suite

import (
	"maps"
	"slices"
	"strings"
)

// SetAlgorithms replaces the suite's algorithms with those of the -a flags.
func (s *Suite) SetAlgorithms(flags []string) error {
	s.algorithms = nil
	for _, written := range flags {
		all, err := parseAlgorithms(written, "--algorithm")
		if err != nil {
			return err
		}
		s.algorithms = append(s.algorithms, all...)
	}
	return nil
}

// SetSetting overrides a key that takes one value, such as stop.tol, from the named flag.
func (s *Suite) SetSetting(key, written, flagName string) (err error) {
	f, _ := findField(Settings, key)
	s.settings[key], err = f.parse(written, Place(flagName))
	return err
}

// Set applies --set KEY=V1,V2 to every problem that has the key. A nested key
// may be given by its last part where that is enough to tell it.
func (s *Suite) Set(written string) error {
	at := Place("--set " + written)
	key, values, ok := strings.Cut(written, "=")
	key = normalKey(key)
	if !ok {
		return at.Errorf("write KEY=VALUE or KEY=V1,V2")
	}
	if key == stepsField.Key {
		a, err := parseAxis(stepsField, values, at)
		s.steps = nil
		for _, c := range a.choices {
			s.steps = append(s.steps, c.Text(key))
		}
		return err
	}
	known, used := []string{stepsField.Key}, false
	for i := range s.problems {
		p := &s.problems[i]
		all := p.settable(s.kinds, key)
		known = append(known, keysOf(all)...)
		fields := p.matching(all, key)
		if len(fields) > 1 {
			return at.Errorf("%s could be %s or %s", key, fields[0].Key, fields[1].Key)
		} else if len(fields) == 0 {
			continue
		}
		a, err := parseAxis(fields[0], values, at)
		if fields[0].kind == names {
			a.choices = []Values{{fields[0].Key: {strings.Trim(values, "[]"), at}}}
		}
		if err != nil {
			return err
		}
		p.set(keepOptions(a, p.axes))
		used = true
	}
	if !used {
		return unknownKey(at, key, known)
	}
	return nil
}

// settable returns the problem's keys, those of the operators that it names, and those beside a file if the key goes on past its name.
func (p *problemSweep) settable(kinds Kinds, key string) []Field {
	fields := withTerms(kinds[p.kind], p.terms)
	for _, a := range p.axes {
		fields = append(fields, operatorFields(a.key, a.choices[0].Operator(a.key))...)
	}
	for _, f := range fields {
		if f.kind == array && strings.HasPrefix(key, f.Key+".") {
			fields = append(fields, optionsOf(f)...)
		}
	}
	return fields
}

// matching returns the fields that a key may stand for. Of several, one that the suite has written wins.
func (p *problemSweep) matching(all []Field, key string) []Field {
	if f, ok := findField(all, key); ok {
		return []Field{f}
	}
	fields := slices.DeleteFunc(slices.Clone(all), func(f Field) bool { return f.inFull || !strings.HasSuffix(f.Key, "."+key) })
	written := slices.DeleteFunc(slices.Clone(fields), func(f Field) bool {
		return !slices.ContainsFunc(p.axes, func(a axis) bool { return a.key == f.Key || a.choices[0].Has(f.Key) })
	})
	if len(written) > 0 {
		return written
	}
	return fields
}

// keepOptions carries over keys such as `column` when only a file's name is replaced.
func keepOptions(a axis, old []axis) axis {
	for _, b := range old {
		for i, c := range a.choices {
			if b.key == a.key && len(b.choices) == 1 && b.choices[0].Operator(b.key) == "" {
				a.choices[i] = maps.Clone(b.choices[0])
				maps.Copy(a.choices[i], c)
			}
		}
	}
	return a
}

// ParseReadingKeys reads the flags --set KEY=VALUE of a single file.
func ParseReadingKeys(sets []string) (Values, error) {
	values := Values{}
	for _, written := range sets {
		at := Place("--set " + written)
		key, text, _ := strings.Cut(written, "=")
		f, known := findField(readingKeys, normalKey(key))
		if !known {
			return nil, unknownKey(at, key, keysOf(readingKeys))
		}
		var err error
		values[f.Key], err = f.parse(text, at)
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}
