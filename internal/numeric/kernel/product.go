package kernel

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
)

// blocking cuts a product into tasks of rows × cols entries of the result, each a sum over depth terms.
// Within a task, a panel of held columns stays in a cache while the rows pass over it. Tiles must divide all but depth.
type blocking struct{ depth, rows, cols, held int }

var (
	// inFirstCache holds 12 KB, while the 200 KB of the task's rows stay in the second cache.
	inFirstCache = blocking{depth: 128, rows: 192, cols: 504, held: 12}
	// inSecondCache holds 600 KB, for which processors with AVX-512 have room.
	inSecondCache = blocking{depth: 384, rows: 256, cols: 192, held: 192}
)

// packed is a k × n panel cut into strips of active.width columns, each contiguous.
type packed struct {
	k, n int
	data []float64
}

func newPacked(k, n int) (packed, *[]float64) {
	strips := (n + active.width - 1) / active.width
	buffer := packScratch.Get(k * strips * active.width)
	return packed{k, n, *buffer}, buffer
}

// from returns the data from column j on; its rows are active.width apart.
func (p packed) from(j int) []float64 {
	return p.data[j/active.width*active.width*p.k+j%active.width:]
}

// fill packs the strip at column j from a, or from aᵀ, padding it with zeros.
func (p packed) fill(j int, a Dense, transposed bool) {
	w, strip := min(active.width, p.n-j), p.from(j)[:p.k*active.width]
	if w < active.width {
		clear(strip)
	}
	switch {
	case transposed:
		for c := range w {
			for r, v := range row(a, j+c) {
				strip[r*active.width+c] = v
			}
		}
	case w == active.width:
		active.strip(p.k, &strip[0], w, &a.Data[j], a.Stride)
	default:
		for r := range p.k {
			copy(strip[r*active.width:], row(a, r)[j:])
		}
	}
}

// eachStrip calls visit with the first column of every strip, in parallel.
func (p packed) eachStrip(visit func(j int)) {
	const cols = 2 * maxWidth
	parallelIf(p.k*p.n >= pieceWork/2, (p.n+cols-1)/cols, func(i int) {
		for j := i * cols; j < min((i+1)*cols, p.n); j += active.width {
			visit(j)
		}
	})
}

// pack packs rows [from, from+k) of a, or of aᵀ.
func pack(a Dense, transposed bool, from, k int) (packed, *[]float64) {
	panel, n := Dense{}, a.Cols
	if transposed {
		panel, n = View(a, 0, from, a.Rows, k), a.Rows
	} else {
		panel = View(a, from, 0, k, a.Cols)
	}
	p, buffer := newPacked(k, n)
	p.eachStrip(func(j int) { p.fill(j, panel, transposed) })
	return p, buffer
}

// accumulate sets C += alpha·AᵀB, or only the tiles that reach its upper triangle.
func accumulate(c Dense, alpha float64, a, b packed, upper bool) {
	rows, cols, held := active.blocks.rows, active.blocks.cols, active.blocks.held
	if c.Cols < 768 {
		cols = 2 * maxWidth // enough blocks for every thread
	}
	across, down := (c.Cols+cols-1)/cols, (c.Rows+rows-1)/rows
	parallelIf(a.k*c.Rows*c.Cols >= 16*pieceWork, across*down, func(task int) {
		j0, i0 := (across-1-task/down)*cols, task%down*rows // the tall columns first, so that the last tasks are short
		j1, i1 := min(j0+cols, c.Cols), min(i0+rows, c.Rows)
		edge := smallScratch.Get(tileRows)
		defer smallScratch.Put(edge)
		for panel := j0; panel < j1; panel += held {
			end := min(panel+held, j1)
			for i := i0; i < i1 && (i < end || !upper); i += active.rows {
				left := &a.from(i)[0]
				for j := panel; j < end; j += active.width {
					switch {
					case upper && j+active.width <= i:
					case i+active.rows <= c.Rows && j+active.width <= c.Cols:
						active.tile(a.k, left, &b.data[j*b.k], &c.Data[i*c.Stride+j], c.Stride, alpha)
					default:
						clear(*edge)
						active.tile(a.k, left, &b.data[j*b.k], &(*edge)[0], active.width, alpha)
						addEdge(c, i, j, *edge)
					}
				}
			}
		}
	})
}

// addEdge adds the part of a tile that lies within c.
func addEdge(c Dense, i, j int, tile []float64) {
	width := min(active.width, c.Cols-j)
	for r := range min(active.rows, c.Rows-i) {
		floats.Add(row(c, i+r)[j:][:width], tile[r*active.width:][:width])
	}
}

// AddGram adds alpha·AᵀA to the upper triangle of c, or alpha·AAᵀ if outer.
// What it leaves below the diagonal means nothing.
func AddGram(c Dense, alpha float64, a Dense, outer bool) {
	k, n := a.Rows, a.Cols
	if outer {
		k, n = n, k
	}
	check(a, a.Rows, a.Cols)
	check(c, n, n)
	if n == 0 || k == 0 {
		return
	}
	depth := active.blocks.depth
	for from := 0; from < k; from += depth {
		p, buffer := pack(a, outer, from, min(depth, k-from))
		accumulate(c, alpha, p, p, true)
		packScratch.Put(buffer)
	}
}

// AddMul sets C += alpha·AB.
func AddMul(c Dense, alpha float64, a, b Dense) {
	check(a, c.Rows, b.Rows)
	addMul(c, alpha, a, blas.NoTrans, b)
}

// AddMulT sets C += alpha·AᵀB.
func AddMulT(c Dense, alpha float64, a, b Dense) {
	check(a, b.Rows, c.Rows)
	addMul(c, alpha, a, blas.Trans, b)
}

func addMul(c Dense, alpha float64, a Dense, trans blas.Transpose, b Dense) {
	check(b, b.Rows, c.Cols)
	check(c, c.Rows, b.Cols)
	if c.Rows == 0 || c.Cols == 0 || b.Rows == 0 {
		return
	}
	depth := active.blocks.depth
	for from := 0; from < b.Rows; from += depth {
		k := min(depth, b.Rows-from)
		left, leftBuffer := pack(a, trans == blas.NoTrans, from, k)
		right, rightBuffer := pack(b, false, from, k)
		accumulate(c, alpha, left, right, false)
		packScratch.Put(leftBuffer)
		packScratch.Put(rightBuffer)
	}
}
