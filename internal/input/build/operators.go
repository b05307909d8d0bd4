package build

import (
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// operator is a matrix that a suite may name in place of a file.
type operator struct {
	name string
	// sections lists where it may stand: in the penalty or in the constraint.
	sections []string
	// image says that it reads x as an image.
	image bool
	build func(a *assembly, key string) (linalg.Matrix, error)
}

var operators = []operator{
	{name: "identity", sections: []string{"penalty", "constraint"}, build: identity},
	{name: "ones", sections: []string{"constraint"}, build: rowOfOnes},
	{name: "diff1", sections: []string{"penalty"}, build: differences(1)},
	{name: "diff2", sections: []string{"penalty"}, build: differences(2)},
	{name: "grad2d", sections: []string{"penalty"}, image: true, build: imageGradient},
}

func findOperator(name string) (operator, bool) {
	i := slices.IndexFunc(operators, func(o operator) bool { return o.name == name })
	if i < 0 {
		return operator{}, false
	}
	return operators[i], true
}

func operatorsFor(section string) []string {
	var names []string
	for _, o := range operators {
		if slices.Contains(o.sections, section) {
			names = append(names, o.name)
		}
	}
	return names
}

func identity(a *assembly, _ string) (linalg.Matrix, error) { return linalg.Identity(a.N), nil }

func rowOfOnes(a *assembly, _ string) (linalg.Matrix, error) {
	return linalg.NewDense(1, a.N, linalg.Fill(a.N, 1)), nil
}

func differences(order int) func(*assembly, string) (linalg.Matrix, error) {
	return func(a *assembly, key string) (linalg.Matrix, error) {
		if a.N <= order {
			return nil, a.errorf(key, "%s needs more than %d entries in x", a.Text(key), order)
		}
		return linalg.Difference(a.N, order), nil
	}
}

func imageGradient(a *assembly, _ string) (linalg.Matrix, error) {
	rows, err := a.height(a.N)
	if err != nil {
		return nil, err
	}
	return linalg.Gradient2D(rows, a.N/rows), nil
}
