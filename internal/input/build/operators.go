package build

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// rowOfOnes is the one named matrix that is stored.
const rowOfOnes = "ones"

// namedAlone lists the operators that a suite may write without braces.
var namedAlone = []string{operator.Identity, "diff1", "diff2", operator.Gradient}

// isData reports whether a key holds data and not an operator's name or nothing.
func (j *job) isData(key string) bool {
	return j.Has(key) && j.Text(key) != rowOfOnes && !slices.Contains(namedAlone, j.Text(key))
}

// operatorOf returns the name of a section's operator, which may be its default, or "" if its matrix is stored.
func (a *assembly) operatorOf(section string) string {
	key := section + ".matrix"
	switch {
	case a.Operator(key) != "":
		return a.Operator(key)
	case a.isData(key) || a.Text(key) == rowOfOnes:
		return ""
	case a.Text(section+".type") == "tv":
		return cmp.Or(a.Text(key), operator.Gradient)
	}
	return cmp.Or(a.Text(key), operator.Identity)
}

// readsImage reports whether a section acts on x by more than the identity or differences along it.
func (a *assembly) readsImage(section string) bool {
	name := a.operatorOf(section)
	return name != "" && name != operator.Identity && !operator.KindNamed(name).OnSignals
}

// matrix returns a section's matrix, which multiplies x. A single column of x's length is taken as a row.
func (a *assembly) matrix(section string) (m linalg.Matrix, labels []float64, err error) {
	key := section + ".matrix"
	switch name := a.operatorOf(section); {
	case a.Text(key) == rowOfOnes:
		return linalg.NewDense(1, a.N, linalg.Fill(a.N, 1)), nil, nil
	case name == operator.Identity && a.shape.Height <= 1 && !slices.ContainsFunc(a.sections(), a.readsImage):
		return linalg.Identity(a.N), nil, nil
	case name != "":
		m, err = a.operator(section)
		return m, nil, err
	}
	data, err := a.read(key, false)
	if err != nil {
		return nil, nil, err
	}
	m = data.Matrix
	rows, cols := m.Dims()
	if cols == 1 && rows == a.N && a.N > 1 {
		m, rows, cols = linalg.Transpose(m), 1, rows
	}
	if cols != a.N {
		hint := ""
		if data.Target != nil && cols < a.N {
			hint = " (`width` sets the number of columns of a LIBSVM file)"
		}
		return nil, nil, a.errorf(key, "%s is %d × %d, but x has %d entries%s", a.describe(key), rows, cols, a.N, hint)
	}
	return linalg.Compact(m), data.Target, a.checkShape(m.Stored(), a.N, rows)
}

func (a *assembly) operator(section string) (linalg.Matrix, error) {
	key := section + ".matrix"
	spec, _, err := a.specOf(section)
	if err != nil {
		return nil, err
	}
	if spec.Name == operator.Gradient && a.shape.Pixels() == 0 {
		return nil, a.needsShape(section)
	}
	a.Image = cmp.Or(a.shape, operator.Shape{Height: 1, Width: a.N})
	spec.Shape = a.Image
	m, err := operator.New(spec)
	if fault, ok := errors.AsType[*operator.KeyError](err); ok {
		at := key + "." + fault.Key
		if !a.Has(at) {
			at = key
		}
		return nil, a.errorf(at, "%s: %w", a.describe(at), err)
	} else if err != nil {
		return nil, a.errorf(key, "%w", err)
	}
	return m, a.checkImage(a.N, linalg.Rows(m))
}

// specOf returns a section's operator as yet without a shape, and the shape of x that its keys or the section's data imply, if any.
func (a *assembly) specOf(section string) (spec operator.Spec, implied operator.Shape, err error) {
	spec = operator.NewSpec(a.operatorOf(section), operator.Shape{})
	kind := operator.KindNamed(spec.Name)
	for _, own := range kind.Keys {
		key := section + ".matrix." + own.Name
		switch v := a.Values[key].V.(type) {
		case nil:
		case float64:
			spec.Numbers[own.Name] = v
		case bool:
			spec.Numbers[own.Name] = map[bool]float64{true: 1}[v]
		default:
			if own.Type == operator.Word {
				spec.Words[own.Name] = a.Text(key)
				continue
			}
			data, err := a.read(key, false)
			if err != nil {
				return spec, implied, err
			}
			if err := a.checkImage(operator.ShapeOf(data.Matrix).Pixels(), 0); err != nil {
				return spec, implied, err
			}
			spec.Arrays[own.Name] = dense(data.Matrix)
		}
	}
	if kind.ShapeFor == nil {
		return spec, implied, nil
	}
	var shape operator.Shape
	if key := dataKey(section); a.isArray(key) {
		data, err := a.readData(section, key)
		if err != nil {
			return spec, implied, err
		}
		shape = a.shapeOfData(key, data)
	}
	return spec, kind.ShapeFor(spec, shape), nil
}

// dense copies only what is not dense already.
func dense(m linalg.Matrix) *linalg.Dense {
	if d, ok := m.(*linalg.Dense); ok {
		return d
	}
	return linalg.ToDense(m)
}
