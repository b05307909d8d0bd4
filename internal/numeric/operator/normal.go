package operator

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/transform"
)

// sameWeight is the spread up to which weights count as one number. It is what conjugate gradients would leave.
const sameWeight = 1e-9

// The ways in which a Normal solves.
const (
	ByDivision = "diagonal"
	ByCosines  = "dct"
	ByFourier  = "fft"
	ByCG       = "cg"
)

// Normal solves with M = diag(d) + Σ scale·AᵀWA and no factorisation. Where one transform diagonalises M, it divides there.
// Elsewhere it takes conjugate gradients, preconditioned by the nearest matrix that a transform does. It is not safe for concurrent use.
type Normal struct {
	// Way is one of the constants above.
	Way string
	// Passes counts the products with M, and Transforms those of the image. Their user may reset them.
	Passes, Transforms int
	// CG is nil unless that is the way.
	CG *linalg.CG

	diagonal []float64
	terms    []gram
	// transform is nil for the pixels themselves. inverse has the reciprocals of the eigenvalues in its basis.
	transform *transform.Transform
	inverse   []float64
}

// gram is AᵀWA. It is the kernel.Link of its own product.
type gram struct {
	a linalg.Matrix
	// W is scale·diag(weights), or scale·I if they are nil.
	scale   float64
	weights []float64
}

func (g *gram) Apply(first int, z []float64) {
	floats.Scale(g.scale, z)
	if g.weights != nil {
		floats.Mul(z, g.weights[first:][:len(z)])
	}
}

func (g *gram) meanWeight() float64 {
	if g.weights == nil {
		return g.scale
	}
	return g.scale * mean(g.weights)
}

func mean(v []float64) float64 { return floats.Sum(v) / float64(len(v)) }

// newGram moves a Scaled's factors into the weights.
func newGram(a linalg.Matrix, scale float64, weights []float64) gram {
	if s := Unwrap(a); s.A != nil {
		a, scale = s.A, scale*s.Factor*s.Factor
		if s.Rows != nil {
			squares := magnitudes(s.Rows, 2)
			if weights != nil {
				floats.Mul(squares, weights)
			}
			weights = squares
		}
	}
	if weights != nil && linalg.Uniform(weights, sameWeight) {
		scale, weights = scale*weights[0], nil
	}
	return gram{a, scale, weights}
}

// NewNormal keeps the diagonal, and may change it. No term may be Symmetric. The shape may be none if no matrix is an operator.
func NewNormal(shape Shape, diagonal []float64, terms []linalg.Term, tol float64) *Normal {
	n := &Normal{diagonal: diagonal}
	for _, t := range terms {
		weights := t.Weight
		for _, part := range PartsOf(t.A) {
			var own []float64
			if weights != nil {
				own, weights = weights[:linalg.Rows(part)], weights[linalg.Rows(part):]
			}
			n.add(newGram(part, t.Scale, own))
		}
	}
	basis, exact := n.chooseBasis()
	if shape.Pixels() == 0 {
		basis = Pixels
	}
	n.precondition(shape, basis)
	n.Way = map[Basis]string{Pixels: ByDivision, Cosine: ByCosines, Fourier: ByFourier}[basis]
	if exact {
		n.diagonal = nil
		return n
	}
	n.Way, n.CG = ByCG, linalg.NewPreconditionedCG(n.times, n.divide, len(diagonal), tol)
	return n
}

// add moves a term that is diagonal into the diagonal.
func (n *Normal) add(g gram) {
	a, _ := g.a.(*Operator)
	switch {
	case g.scale == 0:
	case a != nil && a.Basis == EveryBasis && g.weights == nil:
		floats.AddConst(g.scale, n.diagonal)
	case a != nil && a.Basis == Pixels:
		squares, _ := a.Sums(2)
		g.Apply(0, squares)
		floats.Add(n.diagonal, squares)
	default:
		n.terms = append(n.terms, g)
	}
}

// chooseBasis takes cosines unless some operator needs Fourier's basis, or is only nearly a convolution.
func (n *Normal) chooseBasis() (basis Basis, exact bool) {
	var bases []Basis
	exact = linalg.Uniform(n.diagonal, sameWeight)
	for _, g := range n.terms {
		a, _ := g.a.(*Operator)
		if a != nil && a.Basis != EveryBasis && !slices.Contains(bases, a.Basis) {
			bases = append(bases, a.Basis)
		}
		exact = exact && a != nil && g.weights == nil
	}
	switch {
	case bases == nil:
		return Pixels, n.terms == nil
	case len(bases) == 1 && bases[0] != NoBasis:
		return bases[0], exact
	}
	return Fourier, false
}

func newTransform(shape Shape, basis Basis) *transform.Transform {
	if basis == Cosine {
		return transform.Cosine(shape.Height, shape.Width)
	}
	return transform.Hartley(shape.Height, shape.Width)
}

// precondition takes each diagonal matrix at its mean, unless the basis is the pixels.
func (n *Normal) precondition(shape Shape, basis Basis) {
	eigenvalues := slices.Clone(n.diagonal)
	if basis != Pixels {
		n.transform = newTransform(shape, basis)
		eigenvalues = linalg.Fill(len(n.diagonal), mean(n.diagonal))
	}
	for _, g := range n.terms {
		if a, _ := g.a.(*Operator); a != nil && basis != Pixels && a.Basis != EveryBasis {
			floats.AddScaled(eigenvalues, g.meanWeight(), a.spectra[basis]())
			continue
		}
		_, squares := linalg.Sums(g.a, 2)
		if basis == Pixels {
			floats.AddScaled(eigenvalues, g.meanWeight(), squares)
		} else {
			floats.AddConst(g.meanWeight()*mean(squares), eigenvalues)
		}
	}
	// Along what M leaves out, the solution is taken to be 0.
	lost := 1e-14 * floats.Max(eigenvalues)
	if floats.Min(n.diagonal) > 0 {
		lost = 0
	}
	for k, e := range eigenvalues {
		eigenvalues[k] = 0
		if e > lost {
			eigenvalues[k] = 1 / e
		}
	}
	n.inverse = eigenvalues
}

// spectrum returns the eigenvalues of AᵀA in its own basis. In Fourier's, another operator gets those
// of the convolution that treats every pixel as it does the middle one.
func (a *Operator) spectrum(basis Basis) []float64 {
	shape := a.Spec.Shape
	t := newTransform(shape, basis)
	probe, response := make([]float64, shape.Pixels()), make([]float64, shape.Pixels())
	if basis == a.Basis {
		floats.AddConst(1, probe)
		t.Inverse(probe, probe)
		a.Fused(response, probe, 0, a.Output.Pixels(), linalg.Unlinked{})
		t.Forward(response, response)
		return magnitudes(response, 1)
	}
	down, across := shape.Height/2, shape.Width/2
	probe[down*shape.Width+across] = math.Sqrt(float64(shape.Pixels()))
	a.Fused(response, probe, 0, a.Output.Pixels(), linalg.Unlinked{})
	for k := range probe {
		probe[k] = response[(k/shape.Width+down)%shape.Height*shape.Width+(k%shape.Width+across)%shape.Width]
	}
	t.Forward(probe, probe)
	for k := range response {
		response[k] = math.Abs(probe[k]+probe[t.Opposite(k)]) / 2
	}
	return response
}

func (n *Normal) times(dst, v []float64) {
	n.Passes++
	kernel.Multiply(dst, v, n.diagonal)
	for k := range n.terms {
		g := &n.terms[k]
		g.a.Fused(dst, v, 0, linalg.Rows(g.a), g)
	}
}

func (n *Normal) divide(dst, v []float64) {
	if n.transform == nil {
		kernel.Multiply(dst, v, n.inverse)
		return
	}
	n.Transforms += 2
	n.transform.Forward(dst, v)
	kernel.Multiply(dst, dst, n.inverse)
	n.transform.Inverse(dst, dst)
}

// Solve overwrites v with M⁻¹v. It reports whether the tolerance was met.
func (n *Normal) Solve(v []float64) bool {
	if n.CG != nil {
		return n.CG.Solve(v)
	}
	n.divide(v, v)
	return true
}
