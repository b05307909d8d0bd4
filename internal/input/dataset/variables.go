package dataset

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Limits on the structs and cells of a file.
const (
	maxDepth     = 500
	maxVariables = 1_000_000
	maxNameBytes = 64 << 20 // of all names together
)

var errTooDeep = fmt.Errorf("structs or cells are nested beyond the limit of %d levels", maxDepth)

// variable is a value in a file of Matlab or Octave.
type variable struct {
	// name is as Matlab would write it, such as Problem.A, runs(2).x or parts{1}. A part has only what follows its owner's.
	name string
	// what is "" for a real matrix, and else says what it is.
	what string
	// empty marks a matrix without entries.
	empty bool
	read  func() (linalg.Matrix, error)
	// parts is nil except for a struct or a cell array.
	parts func(visit func(variable) error) error
}

// partName names a field, or a cell if field is "", of element k of so many.
func partName(field string, k, elements int) string {
	switch {
	case field == "":
		return fmt.Sprintf("{%d}", k+1)
	case elements == 1:
		return "." + field
	}
	return fmt.Sprintf("(%d).%s", k+1, field)
}

// flatten replaces the structs and cell arrays that are to be opened by their parts.
func flatten(top []variable, opens func(name string) bool) ([]variable, error) {
	var all []variable
	visited, nameBytes := 0, 0
	var walk func(v variable, depth int) error
	walk = func(v variable, depth int) error {
		visited++
		nameBytes += len(v.name)
		switch {
		case depth > maxDepth:
			return errTooDeep
		case visited > maxVariables || nameBytes > maxNameBytes:
			return fmt.Errorf("the file's structs and cells pass the limit of %d parts", maxVariables)
		case v.parts == nil || !opens(v.name):
			all = append(all, v)
			return nil
		}
		return v.parts(func(part variable) error {
			part.name = v.name + part.name
			return walk(part, depth+1)
		})
	}
	for _, v := range top {
		if err := walk(v, 0); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func namesOf(variables []variable) (names []string) {
	for _, v := range variables {
		names = append(names, v.name)
	}
	return names
}

// isWithin reports whether a name is its owner's, or that of a part of it.
func isWithin(name, owner string) bool {
	return len(name) >= len(owner) && strings.EqualFold(name[:len(owner)], owner) && (len(name) == len(owner) || strings.ContainsAny(name[len(owner):][:1], ".({"))
}

// readVariable reads the variable that src names, or the file's only matrix.
func readVariable(top []variable, src Source) (*Data, error) {
	want := strings.ReplaceAll(src.Variable, " ", "")
	all, err := flatten(top, func(name string) bool { return want == "" || isWithin(want, name) || isWithin(name, want) })
	if err != nil {
		return nil, err
	}
	if parts := slices.DeleteFunc(slices.Clone(all), func(v variable) bool { return !isWithin(v.name, want) }); len(parts) > 0 {
		all = parts
	}
	if matrices := slices.DeleteFunc(slices.Clone(all), func(v variable) bool { return v.what != "" }); want == "" && len(matrices) > 0 {
		all = matrices
	}
	if len(all) == 0 {
		return nil, errors.New("the file holds no variable")
	}
	i, err := pick(namesOf(all), want, "variable")
	if err != nil {
		return nil, &ChoiceError{err, "variable", namesOf(all)}
	}
	v := all[i]
	m, err := v.matrix()
	data := &Data{Matrix: m}
	if len(top) > 1 || v.name != top[0].name {
		data.Part = "variable " + v.name
	}
	data.decide("the variable is %s", v.name)
	return data, err
}

func (v variable) matrix() (linalg.Matrix, error) {
	if v.what != "" {
		return nil, fmt.Errorf("variable %q is %s, not a real matrix", v.name, v.what)
	}
	m, err := v.read()
	if e, ok := errors.AsType[*Error](err); ok {
		return nil, errorAt(e.Line, "variable %q: %w", v.name, e.Cause)
	} else if err != nil {
		return nil, fmt.Errorf("variable %q: %w", v.name, err)
	}
	return m, nil
}

// workspace is the variables of a file, as namedArrays.
type workspace []variable

func (w workspace) lookUp(name string) (linalg.Matrix, error) {
	i := slices.Index(namesOf(w), name)
	if i < 0 || w[i].empty {
		return nil, nil
	}
	return w[i].matrix()
}

// ChoiceError says that a file holds several matrices or sheets, and that the key picks none of them.
type ChoiceError struct {
	error
	Key     string
	Choices []string
}
