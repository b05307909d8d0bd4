package algorithm

// Values gives F itself, for line searches. Both calls are exact whatever the estimator, and count one epoch each.
//
// A value is rounded by about 1e-16 of its terms, which for least squares may be ‖a‖² and not the residual's.
// So a difference of values says nothing once the steps have become small.
type Values interface {
	// Value returns F(x).
	Value(x []float64) float64
	// ValueAndGradient returns F(x) and sets dst = ∇F(x), in one pass. dst must not be x.
	ValueAndGradient(dst, x []float64) float64
}

// Quadratic gives the parts of F(X) = ½⟨X, PX⟩ + ⟨q, X⟩ + F(0). Its calls panic unless Constants.Quadratic holds.
type Quadratic interface {
	// Hessian sets dst = Pv, and counts as a full gradient. dst must not be v.
	Hessian(dst, v []float64)
	// Linear returns q, to be read only. The first call counts as a full gradient.
	Linear() []float64
}

// Blocks gives the problem in pieces, for methods that do their own sampling.
type Blocks interface {
	// BlockCount is m, where F is the mean of F₀ … F_{m−1}.
	BlockCount() int
	// BlockGradient sets dst = ∇Fᵢ(x), and counts 1/m of an epoch. dst must not be x. It needs NeedBlocks.
	BlockGradient(dst, x []float64, i int)
	// BlockL bounds the Lipschitz constant of ∇Fᵢ from above. It needs NeedBlocks.
	BlockL(i int) float64
	// RowBlocks deals the rows of K out in turn, into at most count blocks over which H is a sum. Rows that the
	// penalty ties together stay together. Where K has an operator with wide rows, such as a blur, each term is one block
	// instead, and a scan's angles are dealt into count blocks of their own. Like bounding ‖K‖², it is neither counted nor timed.
	RowBlocks(count int) []RowBlock
}

// RowBlock is some rows Kᵢ of K, with their part Hᵢ of H. A call counts its share of a product or a prox.
type RowBlock interface {
	// Rows lists its entries of Λ, in the order of its vectors. It is to be read only.
	Rows() []int
	// NormK2 bounds ‖Kᵢ‖² from above, and is positive.
	NormK2() float64
	// K sets dst = Kᵢx.
	K(dst, x []float64)
	// AddKT adds Kᵢᵀλ to dst.
	AddKT(dst, lambda []float64)
	// DualProx sets dst = prox_{tHᵢ*}(v). dst may be v.
	DualProx(dst, v []float64, t float64)
}

// Random is the run's own random stream. It depends on the seed and the agent alone, and is the same in Python.
type Random interface {
	// Uniform draws from [0, 1).
	Uniform() float64
}

// Diagonal serves methods with a step for each entry. Steps are positive, and equal within each group of the penalty.
type Diagonal interface {
	// AbsSums returns Σⱼ|Kᵢⱼ| for each row and Σᵢ|Kᵢⱼ| for each column, at the cost of two products.
	AbsSums() (rows, columns []float64)
	// PoolSteps lowers each step to the least of its group. primal is as long as X and dual as Λ; either may be nil.
	PoolSteps(primal, dual []float64)
	// DiagonalProx sets dst to the u that minimises R(u) + Σ(uᵢ − vᵢ)²/2tᵢ, and counts as Prox does. dst may be v.
	DiagonalProx(dst, v, t []float64)
	// DiagonalDualProx does the same for H*.
	DiagonalDualProx(dst, v, t []float64)
	// DualSystem returns diag(shift) + K·diag(weights)·Kᵀ.
	DualSystem() System
	// PrimalSystem returns P + diag(shift) + Kᵀ·diag(weights)·K, for a quadratic F. A solve also counts as an epoch.
	PrimalSystem() System
}

// System is a positive definite matrix whose diagonals may change.
type System interface {
	// Factor factorises it by Cholesky. Later calls keep the first one's ordering, and each counts a
	// factorisation. After an error, Solve must wait for a call that succeeds. Under Constants.Diagonal
	// a DualSystem turns to conjugate gradients where Problem.Factor would.
	Factor(shift, weights []float64) error
	// Solve overwrites v with the inverse times v.
	Solve(v []float64)
}

// Curvature serves a method with Method.DiagonalSteps. Its vectors are as long as X, equal within each group
// of the penalty, and to be read only. Like L they are neither counted nor timed. They need Constants.Diagonal.
type Curvature interface {
	// Majorant returns m, with ∇²F ⪯ diag(m) everywhere.
	Majorant() []float64
	// Restraint returns c, for the steps 1/αⱼ = mⱼ + cⱼ/α. It is small but positive where R leaves
	// the entry alone. Elsewhere it is 1, until reweight changes it and starts the method again.
	Restraint() []float64
	// RowSquares returns the diagonal of K·diag(weights)·Kᵀ, at the cost of one product.
	RowSquares(weights []float64) []float64
}

// Meter takes the arithmetic that a plugin does itself.
type Meter interface {
	// AddWork adds multiplications to the run's work. The few vector updates of a plain step are charged already.
	AddWork(multiplications float64)
}
