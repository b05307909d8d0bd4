package suite

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// AnyTerm is the section under which a kind lists the keys of each entry of `terms`. The entries are terms.1, terms.2 and so on.
const AnyTerm = termsKey + ".N"

const (
	termsKey  = "terms"
	mostTerms = 100
)

// Term returns the section of an entry, counted from 1.
func Term(number int) string { return fmt.Sprint(termsKey, ".", number) }

// Terms returns the sections of the entries that a setting has.
func (v Values) Terms() (sections []string) {
	for v.HasSection(Term(len(sections) + 1)) {
		sections = append(sections, Term(len(sections)+1))
	}
	return sections
}

// withTerms writes out the keys of so many entries.
func withTerms(fields []Field, count int) []Field {
	isTemplate := func(f Field) bool { return strings.HasPrefix(f.Key, AnyTerm+".") }
	all := slices.DeleteFunc(slices.Clone(fields), isTemplate)
	for number := 1; number <= count; number++ {
		for _, f := range fields {
			if isTemplate(f) {
				f.Key = Term(number) + strings.TrimPrefix(f.Key, AnyTerm)
				all = append(all, f)
			}
		}
	}
	return all
}

// terms reads a list whose entries are added up. It is the one list of mappings that is no sweep.
func (r reader) terms(s *problemSweep, p pair) error {
	entries, err := r.list(p.value, termsKey)
	if len(entries) > mostTerms {
		return p.place.Errorf("%d terms are more than the limit of %d", len(entries), mostTerms)
	}
	s.terms = len(entries)
	for k, entry := range entries {
		if entry.Kind != yaml.MappingNode || len(entry.Content) == 0 {
			return r.at(entry).Errorf("each of the terms must be a mapping, such as {type: tv, weight: 0.1}")
		}
		pairs, err := r.pairs(entry, "a term")
		if err == nil {
			err = r.fill(&s.sweep, pairs, Term(k+1)+".", s.fields(r.kinds))
		}
		if err != nil {
			return err
		}
	}
	return err
}

// Fields returns the keys that a setting may have, with those of its terms and of the operators that it names.
func Fields(ofKind []Field, v Values) []Field {
	fields := withTerms(ofKind, len(v.Terms()))
	for _, f := range fields {
		fields = append(fields, operatorFields(f.Key, v.Operator(f.Key))...)
	}
	return fields
}
