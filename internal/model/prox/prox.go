package prox

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// Func evaluates a Penalty. It keeps scratch space and is not safe for concurrent use.
type Func struct {
	*Penalty
	// A sum has only its terms. Any other Func has scalar or block.
	terms  []term
	scalar scalar
	block  block
	set    bool
	// These have loops of their own: one weight for all pairs, and one interval for all entries.
	pairs, interval bool

	order  []int32 // the members of a group, where they are in the plain order
	buffer []float64
	steps  []float64 // scratch space under a Scale
	moved  []float64 // and under a Shift
	dual   []float64 // and for DualProx
}

// term takes the entries from first on.
type term struct {
	*Func
	first int
}

// of returns the term's part of a vector, which may be nil.
func (t term) of(v []float64) []float64 {
	if v == nil {
		return nil
	}
	return v[t.first:][:t.Size]
}

// New returns an evaluator of p.
func New(p *Penalty) (*Func, error) {
	f, kind := &Func{Penalty: p}, KindNamed(p.Kind)
	switch {
	case kind.scalar != nil:
		f.scalar = kind.scalar(p)
	case kind.block != nil:
		f.block = kind.block(p)
	case p.Kind != Sum:
		return nil, fmt.Errorf("unknown penalty %q", p.Kind)
	default:
		for first, each := range p.Each() {
			own, err := New(each)
			if err != nil {
				return nil, err
			}
			f.terms = append(f.terms, term{own, first})
		}
	}
	f.set = kind.Set
	f.pairs = p.Weights == nil && p.Weight > 0 && p.isPairs()
	f.interval = p.Kind == Box && p.Size > 0 && linalg.Uniform(p.Lower, 0) && linalg.Uniform(p.Upper, 0)
	return f, nil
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

// SumsPairs reports whether it is Weight times the sum of the lengths of neighbouring pairs.
func (f *Func) SumsPairs() bool { return f.pairs && f.Shift == nil }

// Term returns the evaluator of the k-th that Each visits.
func (f *Func) Term(k int) *Func {
	if f.terms == nil {
		return f
	}
	return f.terms[k].Func
}

// room returns a buffer of Size numbers, which it makes if that has not been done.
func (f *Func) room(buffer *[]float64) []float64 {
	if *buffer == nil {
		*buffer = make([]float64, f.Size)
	}
	return *buffer
}

// unshifted returns y − Shift, which is valid until the next call.
func (f *Func) unshifted(y []float64) []float64 {
	if f.Shift == nil {
		return y
	}
	kernel.Combine(f.room(&f.moved), 1, y, -1, f.Shift)
	return f.moved
}

// members returns the entries of group g, which are valid until the next call.
func (f *Func) members(g int) []int32 {
	from, to := int32(0), int32(f.Size)
	if f.Starts != nil {
		from, to = f.Starts[g], f.Starts[g+1]
	}
	if f.Members != nil {
		return f.Members[from:to]
	}
	f.order = f.order[:0]
	for i := from; i < to; i++ {
		f.order = append(f.order, i)
	}
	return f.order
}

// eachGroup visits a copy of each group's entries of v.
func (f *Func) eachGroup(v []float64, visit func(g int, members []int32, u []float64)) {
	for g := range max(len(f.Starts)-1, 1) {
		members := f.members(g)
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

// entries is a call on a separable penalty.
type entries struct {
	f             *Func
	dst, v, scale []float64
	t             float64
}

// entryCost is the time of a call for one entry, in multiplications.
const entryCost = 4

var valueLoop = kernel.Loop[entries]{Sum: func(e entries, from, to int) (sum float64) {
	for i := from; i < to; i++ {
		if weight := e.f.WeightOf(i); weight != 0 {
			sum += weight * e.f.scalar.value(i, e.v[i])
		}
	}
	return sum
}}

// Value returns r(y). An indicator counts as zero even outside its set, since iterates
// reach the set only in the limit; the violation measures how far they are.
func (f *Func) Value(y []float64) float64 {
	sum := 0.0
	switch {
	case f.set:
	case f.terms != nil:
		for _, t := range f.terms {
			sum += t.Value(t.of(y))
		}
	case f.pairs:
		sum = f.Weight * kernel.PairLengths(f.unshifted(y))
	case f.scalar != nil:
		sum = valueLoop.Run(entries{f: f, v: f.unshifted(y)}, len(y), entryCost)
	default:
		f.eachGroup(f.unshifted(y), func(g int, _ []int32, u []float64) { sum += f.WeightOf(g) * f.block.value(u) })
	}
	return sum
}

// Prox sets dst = prox_{t·r}(v); dst may be v. A scale that is not nil
// multiplies t entry by entry, and must be constant on each group.
func (f *Func) Prox(dst, v []float64, t float64, scale []float64) {
	switch {
	case f.terms != nil:
		for _, each := range f.terms {
			each.Prox(each.of(dst), each.of(v), t, each.of(scale))
		}
	case f.Scale == nil:
		f.shiftedProx(dst, v, t, scale)
	default: // the prox of r(S·) is S⁻¹·prox_{S²r}(Sv)
		floats.MulTo(f.room(&f.steps), f.Scale, f.Scale)
		if scale != nil {
			floats.Mul(f.steps, scale)
		}
		f.shiftedProx(dst, floats.MulTo(dst, v, f.Scale), t, f.steps)
		floats.Div(dst, f.Scale)
	}
}

// shiftedProx is Shift + prox(v − Shift).
func (f *Func) shiftedProx(dst, v []float64, t float64, scale []float64) {
	if f.Shift == nil {
		f.plainProx(dst, v, t, scale)
		return
	}
	kernel.Combine(dst, 1, v, -1, f.Shift)
	f.plainProx(dst, dst, t, scale)
	kernel.Combine(dst, 1, dst, 1, f.Shift)
}

var proxLoop = kernel.Loop[entries]{Body: func(e entries, from, to int) {
	if e.f.Kind == L1 { // the common case, without a call for each entry
		for i := from; i < to; i++ {
			e.dst[i] = shrink(e.v[i], stepAt(e.t, e.scale, i)*e.f.WeightOf(i))
		}
		return
	}
	for i := from; i < to; i++ {
		e.dst[i], _ = e.f.scalar.prox(i, e.v[i], stepAt(e.t, e.scale, i)*e.f.WeightOf(i))
	}
}}

func (f *Func) plainProx(dst, v []float64, t float64, scale []float64) {
	if len(scale) > 0 && !f.set && linalg.Uniform(scale, 0) {
		t, scale = t*scale[0], nil
	}
	even := scale == nil && f.Weights == nil
	switch {
	case f.interval:
		kernel.Clip(dst, v, f.Lower[0], f.Upper[0])
	case f.Kind == Box:
		kernel.Clamp(dst, v, f.Lower, f.Upper)
	case even && f.Kind == L1:
		kernel.Beyond(dst, v, -t*f.Weight, t*f.Weight)
	case even && f.Kind == Squares:
		kernel.Scale(dst, 1/(1+t*f.Weight), v)
	case even && f.pairs && t > 0:
		kernel.ShrinkPairs(dst, v, t*f.Weight)
	case f.scalar != nil:
		proxLoop.Run(entries{f, dst, v, scale, t}, len(v), entryCost)
	default:
		f.eachGroup(v, func(g int, members []int32, u []float64) {
			f.block.prox(u, stepAt(t, scale, int(members[0]))*f.WeightOf(g))
			for k, i := range members {
				dst[i] = u[k]
			}
		})
	}
}

// DualProx sets dst = prox_{t·r*}(v); dst may be v.
func (f *Func) DualProx(dst, v []float64, t float64) {
	unscaled := f.Scale == nil
	switch {
	case f.terms != nil:
		for _, each := range f.terms {
			each.DualProx(each.of(dst), each.of(v), t)
		}
	case unscaled && f.pairs:
		kernel.ProjectPairs(dst, f.tilted(dst, v, t), f.Weight)
	case unscaled && f.interval:
		kernel.Beyond(dst, v, t*f.Lower[0], t*f.Upper[0])
	case unscaled && f.Kind == Squares && f.Weights == nil:
		kernel.Scale(dst, f.Weight/(f.Weight+t), f.tilted(dst, v, t))
	case unscaled && f.Kind == L1 && f.Weights == nil && f.Shift != nil:
		kernel.Clip(dst, f.tilted(dst, v, t), -f.Weight, f.Weight)
	default: // Moreau: v − t·prox_{r/t}(v/t)
		nearest := f.room(&f.dual)
		kernel.Scale(nearest, 1/t, v)
		f.Prox(nearest, nearest, 1/t, nil)
		kernel.Combine(dst, 1, v, -t, nearest)
	}
}

// tilted returns v − t·Shift, which it may write to dst. A shift adds ⟨Shift, ν⟩ to r*.
func (f *Func) tilted(dst, v []float64, t float64) []float64 {
	if f.Shift == nil {
		return v
	}
	kernel.Combine(dst, 1, v, -t, f.Shift)
	return dst
}
