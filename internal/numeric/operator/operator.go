package operator

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// linear is what a kind implements. It must be safe for concurrent use.
type linear interface {
	// apply sets the bands [from, to) of dst = Ax, and addAdjoint adds Aᵀy for a y that is 0 outside them. Both get whole vectors.
	apply(dst, x []float64, from, to int)
	addAdjoint(dst, y []float64, from, to int)
	// row returns the entries of a row, in any order. Those of one column are added up.
	row(i int) []entry
	// sums is linalg.Implicit's Sums.
	sums(power int) (rows, columns []float64)
}

type entry struct {
	column int
	value  float64
}

// Basis is one in which AᵀA is diagonal.
type Basis string

// The bases. Under NoBasis a solver still takes AᵀA to be nearly a convolution.
const (
	NoBasis    Basis = ""
	Pixels     Basis = "pixels" // A is diagonal itself
	EveryBasis Basis = "every"  // AᵀA is the identity
	Cosine     Basis = "cosine"
	Fourier    Basis = "fourier"
)

// Traits are what is known of an operator without applying it.
type Traits struct {
	// Output is the shape of Ax.
	Output Shape
	Basis  Basis
	// entries bounds those of the explicit matrix, and work is the multiplications of a product.
	entries, work int
	// norm bounds ‖A‖². If it is 0, the absolute sums do.
	norm float64
	// banded says that each row of the output is a band, which can be had alone. Otherwise all of it is one.
	banded bool
}

// Operator implements linalg.Implicit.
type Operator struct {
	Spec Spec
	Traits
	linear    linear
	normBound func() float64
	spectra   map[Basis]func() []float64
	images    kernel.Scratch
}

// New returns the operator of a spec, whose maps it may add to. A fault in a key is a *KeyError.
func New(spec Spec) (*Operator, error) {
	kind, known := kinds[spec.Name]
	if !known || spec.Height < 1 || spec.Width < 1 {
		return nil, fmt.Errorf("there is no operator %.40q on %v pixels", spec.Name, spec.Shape)
	}
	l, traits, err := kind.build(spec)
	if err != nil {
		return nil, err
	}
	a := &Operator{Spec: spec, Traits: traits, linear: l}
	a.normBound = sync.OnceValue(func() float64 {
		if traits.norm > 0 {
			return traits.norm
		}
		rows, columns := l.sums(1)
		return linalg.MaxAbs(rows) * linalg.MaxAbs(columns)
	})
	a.spectra = map[Basis]func() []float64{
		Cosine:  sync.OnceValue(func() []float64 { return a.spectrum(Cosine) }),
		Fourier: sync.OnceValue(func() []float64 { return a.spectrum(Fourier) }),
	}
	return a, nil
}

// Plain returns an operator that has no keys, and takes any shape.
func Plain(name string, shape Shape) *Operator {
	a, err := New(NewSpec(name, shape))
	if err != nil {
		panic(err)
	}
	return a
}

// narrowRow is the most entries in a row of an operator that costs little to store.
const narrowRow = 3

func (a *Operator) Dims() (rows, cols int)                   { return a.Output.Pixels(), a.Spec.Pixels() }
func (a *Operator) Stored() int                              { return a.entries }
func (a *Operator) Work() int                                { return a.work }
func (a *Operator) NormBound() float64                       { return a.normBound() }
func (a *Operator) Narrow() bool                             { return a.entries <= narrowRow*a.Output.Pixels() }
func (a *Operator) IsIdentity() bool                         { return a.Spec.Name == Identity }
func (a *Operator) Sums(power int) (rows, columns []float64) { return a.linear.sums(power) }

func (a *Operator) bands() int {
	if a.banded {
		return a.Output.Height
	}
	return 1
}

func (a *Operator) MulVec(dst, x []float64) {
	rows, cols := a.Dims()
	a.linear.apply(dst[:rows], x[:cols], 0, a.bands())
}

func (a *Operator) AddMulVecT(dst, y []float64) {
	rows, cols := a.Dims()
	a.linear.addAdjoint(dst[:cols], y[:rows], 0, a.bands())
}

func (a *Operator) Row(i int) (index []int32, value []float64) {
	entries := a.linear.row(i)
	slices.SortStableFunc(entries, func(e, f entry) int { return cmp.Compare(e.column, f.column) })
	index, value = make([]int32, 0, len(entries)), make([]float64, 0, len(entries))
	for k, e := range entries {
		if k > 0 && e.column == entries[k-1].column {
			value[len(value)-1] += e.value
			continue
		}
		index = append(index, int32(e.column))
		value = append(value, e.value)
	}
	return index, value
}

func (a *Operator) Slice(from, to int) linalg.Matrix { return sliceOf(a, from, to) }

func (a *Operator) Fused(dst, x []float64, from, to int, link kernel.Link) {
	a.fused(dst, x, from, to, linkCall{link: link})
}

// fused takes the bands that hold the rows.
func (a *Operator) fused(dst, x []float64, from, to int, call linkCall) {
	rows, cols := a.Dims()
	band := rows / a.bands()
	first, last := from/band, (to+band-1)/band
	buffer := a.images.Get(rows)
	defer a.images.Put(buffer)
	z := *buffer
	a.linear.apply(z, x[:cols], first, last)
	clear(z[first*band : from])
	clear(z[to : last*band])
	call.z, call.first = z[from:to], from
	linkLoop.Run(call, to-from, 2)
	a.linear.addAdjoint(dst[:cols], z, first, last)
}

// linkCall applies a link to some rows' products. If scaled is set, they are multiplied by its factors before and after.
type linkCall struct {
	link   kernel.Link
	scaled *Scaled
	z      []float64
	first  int
}

var linkLoop = kernel.Loop[linkCall]{Body: func(c linkCall, from, to int) {
	z, first := c.z[from:to], c.first+from
	c.scaled.multiply(z, z, first)
	c.link.Apply(first, z)
	c.scaled.multiply(z, z, first)
}}

// window is some rows of a wide operator, by its products.
type window struct {
	linalg.Implicit
	from, to int
}

// sliceOf stores the rows where that costs little.
func sliceOf(a linalg.Implicit, from, to int) linalg.Matrix {
	switch {
	case to-from == linalg.Rows(a):
		return a
	case a.Narrow():
		return linalg.CopyRows(a, from, to)
	}
	return window{a, from, to}
}

func (w window) Dims() (rows, cols int) {
	_, cols = w.Implicit.Dims()
	return w.to - w.from, cols
}

func (w window) Row(i int) ([]int32, []float64) { return w.Implicit.Row(w.from + i) }
func (w window) Slice(from, to int) linalg.Matrix {
	return window{w.Implicit, w.from + from, w.from + to}
}

func (w window) Sums(power int) (rows, columns []float64) {
	rows, columns = w.Implicit.Sums(power)
	return rows[w.from:w.to], columns
}

// linkFunc is a kernel.Link.
type linkFunc func(first int, z []float64)

func (f linkFunc) Apply(first int, z []float64) { f(first, z) }

func (w window) Fused(dst, x []float64, from, to int, link kernel.Link) {
	w.Implicit.Fused(dst, x, w.from+from, w.from+to, linkFunc(func(first int, z []float64) { link.Apply(first-w.from, z) }))
}

func (w window) MulVec(dst, x []float64) {
	w.Fused(make([]float64, len(x)), x, 0, len(dst), linkFunc(func(first int, z []float64) { copy(dst[first:], z) }))
}

func (w window) AddMulVecT(dst, y []float64) {
	w.Fused(dst, make([]float64, len(dst)), 0, len(y), linkFunc(func(first int, z []float64) { copy(z, y[first:]) }))
}

// sincos takes an angle in turns, and is exact at each quarter. A row of nothing but rounding would otherwise pass for a constraint.
func sincos(turns float64) (sin, cos float64) {
	sin, cos = math.Sincos(2 * math.Pi * turns)
	if quarters := 4 * turns; quarters == math.Trunc(quarters) {
		return math.Round(sin), math.Round(cos)
	}
	return sin, cos
}
