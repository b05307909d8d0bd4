package prox

// The kinds of penalty.
const (
	L1         = "l1"
	ElasticNet = "elastic-net"
	Huber      = "huber"
	Hinge      = "hinge"
	Box        = "box"
	L2         = "l2"
	LInf       = "linf"
	Simplex    = "simplex"
	L1Ball     = "l1-ball"
	L2Ball     = "l2-ball"
	Nuclear    = "nuclear"
	Squares    = "squares"
	KL         = "kl"
	// Sum is made of Penalty.Terms.
	Sum = "sum"
)

// Kinds lists the penalties, the default first. Each has a file of its own.
var Kinds = []Kind{
	{Name: L1, scalar: newL1},
	{Name: ElasticNet, scalar: newElasticNet, Shape: Parameter{Key: "ridge", MayBeZero: true}},
	{Name: Huber, scalar: newHuber, Shape: Parameter{Key: "delta"}},
	{Name: Hinge, scalar: newHinge},
	{Name: Box, scalar: newBox, Set: true},
	{Name: L2, block: newL2},
	{Name: LInf, block: newLInf},
	{Name: Simplex, block: newSimplex, Set: true, Shape: Parameter{Key: "radius"}},
	{Name: L1Ball, block: newL1Ball, Set: true, Shape: Parameter{Key: "radius"}},
	{Name: L2Ball, block: newL2Ball, Set: true, Shape: Parameter{Key: "radius"}},
	{Name: Nuclear, block: newNuclear},
}

// Fits lists those that measure a misfit to data. A plugin of the first release knows none of them.
var Fits = []Kind{
	{Name: Squares, scalar: newSquares},
	{Name: KL, scalar: newKL},
}

// Kind describes a kind of penalty. It has either scalar or block.
type Kind struct {
	Name string
	// Set says that the penalty is the indicator of a set.
	Set bool
	// Shape is how a suite sets Penalty.Shape, if it does.
	Shape Parameter

	scalar func(*Penalty) scalar
	block  func(*Penalty) block
}

// Parameter is a number that a suite may set. It is 1 by default, and never negative.
type Parameter struct {
	Key       string
	MayBeZero bool
}

// KindNamed returns the zero Kind for a name that it does not know.
func KindNamed(name string) Kind {
	for _, list := range [][]Kind{Kinds, Fits} {
		for _, kind := range list {
			if kind.Name == name {
				return kind
			}
		}
	}
	return Kind{}
}

// Separable reports whether the penalty acts on each entry alone.
func (k Kind) Separable() bool { return k.scalar != nil }

// scalar is a penalty that acts on each entry alone.
type scalar interface {
	value(i int, y float64) float64
	// prox returns the prox of entry i with step t, and its derivative.
	prox(i int, v, t float64) (y, slope float64)
	// conjugate returns the point nearest to v at which the conjugate is finite, and its value there.
	conjugate(i int, v float64) (nearest, value float64)
}

// block is a penalty that couples the entries of a group.
type block interface {
	value(u []float64) float64
	// prox overwrites u with its prox.
	prox(u []float64, t float64)
	// derive reports each eigenvector of the prox's derivative whose eigenvalue
	// is not the diagonal's, and then overwrites u with that diagonal.
	derive(u []float64, t float64, eigen func(q []float64, value float64))
}

// blockSet is a block that is the indicator of a bounded set. Every other block is a norm.
type blockSet interface {
	// support is the largest product of v with a point of the set.
	support(v []float64) float64
	// excess says by how much u breaks the set's conditions, and how large their terms are.
	excess(u []float64) (amount, size float64)
}

func fill(u []float64, v float64) {
	for i := range u {
		u[i] = v
	}
}
