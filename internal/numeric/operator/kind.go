// Package operator has the matrices that are never stored, and solves systems with them.
//
// Each kind has a file of its own, which registers it. Suites, the protocol and plugins need no more than that.
package operator

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Shape is that of an image, which is read row by row. A signal has the height 1.
type Shape struct{ Height, Width int }

// Pixels is 0 for the zero Shape, which stands for none.
func (s Shape) Pixels() int { return s.Height * s.Width }

func (s Shape) String() string { return fmt.Sprintf("%d × %d", s.Height, s.Width) }

// ShapeOf returns a matrix's rows and columns.
func ShapeOf(m linalg.Matrix) Shape {
	rows, cols := m.Dims()
	return Shape{rows, cols}
}

// Spec defines an operator. New may add the keys that it works out, so that a plugin in another language need not.
type Spec struct {
	Name string
	// Shape is that of x.
	Shape
	Numbers map[string]float64
	Words   map[string]string
	Arrays  map[string]*linalg.Dense
}

// NewSpec returns one without keys.
func NewSpec(name string, shape Shape) Spec {
	return Spec{name, shape, map[string]float64{}, map[string]string{}, map[string]*linalg.Dense{}}
}

// KeyType says where in a Spec a key is kept.
type KeyType int

// The types of key.
const (
	Count  KeyType = iota // a whole number from 1, in Numbers
	Number                // a positive one
	Flag                  // 1 in Numbers for true
	Word                  // one of some, in Words
	Array                 // in Arrays, or in Numbers if one number is given
)

// Key is something that a suite may write beside the operator's name.
type Key struct {
	Name  string
	Type  KeyType
	Words []string
}

// Kind is a kind of operator.
type Kind struct {
	Name string
	Keys []Key
	// OnSignals says that it takes x as a plain vector, whatever its shape.
	OnSignals bool
	// ShapeFor returns the shape of x that the keys or the data imply, or none. The spec has no shape yet, and data may be none.
	// It may add keys that the data settle. If it is nil, nothing is implied.
	ShapeFor func(spec Spec, data Shape) Shape
	// Guesses says that other shapes than ShapeFor's would fit too.
	Guesses bool
	// Complex says that its rows are pairs of a real and an imaginary part, for each entry of the key `mask` that is not 0.
	Complex bool

	build func(Spec) (linear, Traits, error)
}

func shapeOfData(_ Spec, data Shape) Shape { return data }

var kinds = map[string]Kind{}

func register(kind Kind) { kinds[kind.Name] = kind }

// Names lists the kinds.
func Names() []string { return slices.Sorted(maps.Keys(kinds)) }

// KindNamed returns the zero Kind for a name that it does not know.
func KindNamed(name string) Kind { return kinds[name] }

// KeyError is a fault in one key of a Spec.
type KeyError struct{ Key, Cause string }

func (e *KeyError) Error() string { return e.Cause }

func keyError(key, format string, args ...any) error {
	return &KeyError{key, fmt.Sprintf(format, args...)}
}
