// Package prox has the penalties r: their values, proximal maps, and the
// derivatives of those maps that the reference's Newton method needs.
package prox

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Penalty describes a function of Size numbers: a weighted sum over its entries or over groups of them.
type Penalty struct {
	Kind   string
	Size   int
	Weight float64
	// Weights has a further factor for each entry or group; nil means ones.
	Weights []float64
	// Shape is elastic-net's ridge, huber's δ, a set's radius or nuclear's number of rows.
	Shape        float64
	Lower, Upper []float64
	// Group g is Members[Starts[g]:Starts[g+1]]. Nil Starts make one group, nil Members the plain order.
	Starts, Members []int32
	// Scale, if not nil, makes the function y ↦ r(Scale∘y). Only Prox and Restrict read it, since only plugins see such a penalty.
	Scale []float64
}

// Func evaluates a Penalty. It keeps scratch space and is not safe for concurrent use.
type Func struct {
	*Penalty
	scalar scalar
	block  block
	set    bool
	buffer []float64
	steps  []float64 // scratch space under a Scale
}

// New returns an evaluator of p.
func New(p *Penalty) (*Func, error) {
	kind := KindNamed(p.Kind)
	switch {
	case kind.scalar != nil:
		return &Func{Penalty: p, scalar: kind.scalar(p), set: kind.Set}, nil
	case kind.block == nil:
		return nil, fmt.Errorf("unknown penalty %q", p.Kind)
	}
	own := *p
	if own.Members == nil {
		own.Members = linalg.Count(p.Size)
	}
	return &Func{Penalty: &own, block: kind.block(p), set: kind.Set}, nil
}

// Must is New for a penalty whose kind is one of this package's constants. It maps nil to nil.
func Must(p *Penalty) *Func {
	if p == nil {
		return nil
	}
	f, err := New(p)
	if err != nil {
		panic(err)
	}
	return f
}

// IsSet reports whether r is the indicator of a set.
func (p *Penalty) IsSet() bool { return KindNamed(p.Kind).Set }

// WeightOf is the weight of an entry, or of a group.
func (p *Penalty) WeightOf(i int) float64 {
	if p.Weights == nil {
		return p.Weight
	}
	return p.Weight * p.Weights[i]
}

// eachGroup visits a copy of each group's entries of v.
func (f *Func) eachGroup(v []float64, visit func(g int, members []int32, u []float64)) {
	for g := range max(len(f.Starts)-1, 1) {
		members := f.Members
		if f.Starts != nil {
			members = members[f.Starts[g]:f.Starts[g+1]]
		}
		f.buffer = f.buffer[:0]
		for _, i := range members {
			f.buffer = append(f.buffer, v[i])
		}
		visit(g, members, f.buffer)
	}
}

func stepAt(t float64, scale []float64, i int) float64 {
	if scale == nil {
		return t
	}
	return t * scale[i]
}

// Value returns r(y). An indicator counts as zero even outside its set, since iterates
// reach the set only in the limit; the violation measures how far they are.
func (f *Func) Value(y []float64) float64 {
	sum := 0.0
	switch {
	case f.set:
	case f.scalar != nil:
		for i, v := range y {
			sum += f.WeightOf(i) * f.scalar.value(v)
		}
	default:
		f.eachGroup(y, func(g int, _ []int32, u []float64) { sum += f.WeightOf(g) * f.block.value(u) })
	}
	return sum
}

// Prox sets dst = prox_{t·r}(v); dst may be v. A scale that is not nil
// multiplies t entry by entry, and must be constant on each group.
func (f *Func) Prox(dst, v []float64, t float64, scale []float64) {
	if f.Scale == nil {
		f.plainProx(dst, v, t, scale)
		return
	}
	// The prox of r(S·) is S⁻¹·prox_{S²r}(Sv).
	f.steps = slices.Grow(f.steps[:0], f.Size)[:f.Size]
	floats.MulTo(f.steps, f.Scale, f.Scale)
	if scale != nil {
		floats.Mul(f.steps, scale)
	}
	f.plainProx(dst, floats.MulTo(dst, v, f.Scale), t, f.steps)
	floats.Div(dst, f.Scale)
}

func (f *Func) plainProx(dst, v []float64, t float64, scale []float64) {
	switch {
	case f.Kind == Box:
		kernel.Clamp(dst, v, f.Lower, f.Upper)
	case f.Kind == L1 && f.Weights == nil && scale == nil: // the common case, without a call for each entry
		t *= f.Weight
		for i, u := range v {
			dst[i] = shrink(u, t)
		}
	case f.Kind == L1:
		for i, u := range v {
			dst[i] = shrink(u, stepAt(t, scale, i)*f.WeightOf(i))
		}
	case f.scalar != nil:
		for i, u := range v {
			dst[i], _ = f.scalar.prox(i, u, stepAt(t, scale, i)*f.WeightOf(i))
		}
	default:
		f.eachGroup(v, func(g int, members []int32, u []float64) {
			f.block.prox(u, stepAt(t, scale, int(members[0]))*f.WeightOf(g))
			for k, i := range members {
				dst[i] = u[k]
			}
		})
	}
}

// Pool replaces each group's entries of s by their root mean square, as Prox needs of a scale.
func (f *Func) Pool(s []float64) {
	f.poolBy(s, func(u []float64) float64 { return linalg.Norm(u) / math.Sqrt(float64(len(u))) })
}

// poolBy replaces each group's entries of s by one number for all of them.
func (f *Func) poolBy(s []float64, summary func(group []float64) float64) {
	if f.block == nil {
		return
	}
	f.eachGroup(s, func(_ int, members []int32, u []float64) {
		pooled := summary(u)
		for _, i := range members {
			s[i] = pooled
		}
	})
}
