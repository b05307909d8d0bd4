package properties

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// fejerMonotone tests the distance that the plugin declares, after making sure that it is one.
func fejerMonotone(c *probe) {
	u := c.open(wish{shapes: everyShape, otherSteps: true, bare: true, ownState: true})
	if !c.run.reply.GetHasMetric() {
		panic(undecidable("it declares no metric; declare Distance"))
	}
	states := append([][]float64{u.start}, c.steps(6)...)
	offsets := c.offsets(states)
	primal, dual := c.run.units()
	if off := largest(minus(states[2], u.star)[:u.layout.Solution]); largest(offsets[0]) == 0 && off > primalRounding*primal {
		c.fail("its variables do not tell the start from the saddle point, yet two steps on ‖x − x*‖∞ = %.6g", off)
	}
	_, distances := c.measure(nil, offsets)
	diagonal := c.checkMetric(offsets, distances)

	// An error of one part in 1e10 of each entry's unit has about this length.
	rounding := 1e-10 * math.Sqrt(primal*primal*floats.Sum(diagonal[:u.layout.Primal])+dual*dual*floats.Sum(diagonal[u.layout.Primal:]))
	for k := 1; k < len(distances); k++ {
		if now, before := distances[k], distances[k-1]; !(math.Sqrt(now) <= math.Sqrt(before)*(1+1e-6)+rounding) {
			c.fail("at step %d, ‖W⁺ − W*‖² = %.9g > %.9g = ‖W − W*‖²", k, now, before)
		}
	}
}

// checkMetric recovers the metric's matrix by polarisation, and returns its diagonal. It fails
// unless the matrix is positive definite and gives the declared distances.
func (c *probe) checkMetric(offsets [][]float64, distances []float64) (diagonal []float64) {
	size := len(offsets[0])
	basis := make([][]float64, size)
	for i := range basis {
		basis[i] = make([]float64, size)
		basis[i][i] = 1
	}
	_, diagonal = c.measure(nil, basis)
	var pairs [][]float64
	for i, h := range diagonal {
		if !(h > 0 && h <= math.MaxFloat64) {
			c.fail("its metric is not positive definite: a unit change of entry %d has the squared length %.6g, which must be > 0", i, h)
		}
		basis[i][i] = 1 / math.Sqrt(h) // on a unit diagonal, no entry drowns another
		for j := range i {
			pairs = append(pairs, floats.AddTo(make([]float64, size), basis[i], basis[j]))
		}
	}
	_, sums := c.measure(nil, pairs)
	h := mat.NewSymDense(size, nil)
	for i := range size {
		h.SetSym(i, i, 1)
		for j := range i {
			h.SetSym(i, j, sums[0]/2-1)
			sums = sums[1:]
		}
	}
	for k, offset := range offsets {
		v := mat.NewVecDense(size, nil)
		for i, x := range offset {
			v.SetVec(i, x/basis[i][i])
		}
		if want := mat.Inner(v, h, v); !(math.Abs(distances[k]-want) <= 1e-9*mat.Dot(v, v)+1e-290) {
			c.fail("its distance is not a quadratic form: it gives %.9g where its own values on unit vectors give %.9g", distances[k], want)
		}
	}
	least := 1e-12
	if c.help.Diagonal { // its Q may be singular to rounding, where K has dependent rows
		least = -least
	}
	var eig mat.EigenSym
	if !eig.Factorize(h, false) || eig.Values(nil)[0] < least {
		c.fail("its metric is not positive definite: scaled to a unit diagonal, its least eigenvalue is %.6g, which must be > 0", eig.Values(nil)[0])
	}
	return diagonal
}
