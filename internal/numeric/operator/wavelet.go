package operator

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// families has Haar's, and then Daubechies's by their vanishing moments, of which Haar's has one.
var families = []string{"haar", "db1", "db2", "db3", "db4", "db5", "db6", "db7", "db8"}

const usualLevels = 3

func init() {
	register(Kind{Name: "wavelet", Keys: []Key{{Name: "family", Type: Word, Words: families}, {Name: "levels", Type: Count}}, ShapeFor: shapeOfData, build: newWavelet})
}

// wavelet is the orthonormal periodic transform, in the image's shape. Each level splits the top left corner along both sides:
// the averages go first and the details last. The last sample of an odd side joins the averages as it is.
type wavelet struct {
	Shape
	low, high []float64
	// corners has the shape that each level splits.
	corners []Shape
	images  kernel.Scratch
}

func newWavelet(s Spec) (linear, Traits, error) {
	most := bits.Len(uint(max(s.Height, s.Width) - 1))
	levels := int(cmp.Or(s.Numbers["levels"], float64(min(usualLevels, most))))
	if levels > most {
		return nil, Traits{}, keyError("levels", "an image of %v has room for %d levels, not for %d", s.Shape, most, levels)
	}
	w := &wavelet{Shape: s.Shape, low: daubechies(max(slices.Index(families, s.Words["family"]), 1))}
	for k := range w.low {
		w.high = append(w.high, float64(1-k%2*2)*w.low[len(w.low)-1-k])
	}
	s.Numbers["levels"], s.Arrays["filters"] = float64(levels), linalg.NewDense(2, len(w.low), slices.Concat(w.low, w.high))
	traits := Traits{Output: s.Shape, Basis: EveryBasis, norm: 1, entries: s.Pixels()}
	for corner, reach := s.Shape, 1; len(w.corners) < levels; corner = (Shape{(corner.Height + 1) / 2, (corner.Width + 1) / 2}) {
		reach += (len(w.low) - 1) << len(w.corners)
		w.corners = append(w.corners, corner)
		traits.work += 2 * len(w.low) * corner.Pixels()
		traits.entries += corner.Pixels() * min(reach, s.Height) * min(reach, s.Width)
	}
	return w, traits, nil
}

// daubechies returns the low-pass filter of least phase with so many vanishing moments. It is (1 + z)^moments times the
// factors z − r, where r is the root inside the unit circle of r + 1/r = 2 − 4y, for each root y of Σₖ C(moments − 1 + k, k)·yᵏ.
func daubechies(moments int) []float64 {
	roots := slices.Repeat([]complex128{-1}, moments)
	if degree := moments - 1; degree > 0 {
		companion := mat.NewDense(degree, degree, nil)
		for k := range degree {
			companion.Set(k, degree-1, -float64(combin.Binomial(degree+k, k))/float64(combin.Binomial(2*degree, degree)))
			if k > 0 {
				companion.Set(k, k-1, 1)
			}
		}
		var eig mat.Eigen
		if !eig.Factorize(companion, mat.EigenNone) {
			panic(fmt.Sprint("no roots for ", moments, " moments"))
		}
		for _, y := range eig.Values(nil) {
			half := 1 - 2*y
			offset := cmplx.Sqrt(half*half - 1)
			roots = append(roots, slices.MinFunc([]complex128{half - offset, half + offset}, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) }))
		}
	}
	product := []complex128{1}
	for _, r := range roots {
		product = append(product, 0)
		for k := len(product) - 1; k > 0; k-- {
			product[k] -= r * product[k-1]
		}
	}
	filter := make([]float64, len(product))
	for k, c := range product {
		filter[k] = real(c)
	}
	floats.Scale(math.Sqrt2/floats.Sum(filter), filter)
	return filter
}

// splitLine sets dst to the averages Σₜ low[t]·v[2k + t] and then the details of a line, which wraps around.
func (w *wavelet) splitLine(dst, v []float64) {
	pairs := len(v) / 2
	details := dst[len(v)-pairs:]
	dst[len(v)-pairs-1] = v[len(v)-1]
	for k := range pairs {
		average, detail, at := 0.0, 0.0, 2*k
		for t, tap := range w.low {
			average += tap * v[at]
			detail += w.high[t] * v[at]
			at++
			if at == 2*pairs {
				at = 0
			}
		}
		dst[k], details[k] = average, detail
	}
}

// joinLine is the adjoint of splitLine.
func (w *wavelet) joinLine(dst, v []float64) {
	pairs := len(v) / 2
	clear(dst)
	if len(v)%2 == 1 {
		dst[len(v)-1] = v[pairs]
	}
	for k, detail := range v[len(v)-pairs:] {
		average, at := v[k], 2*k
		for t, tap := range w.low {
			dst[at] += tap*average + w.high[t]*detail
			at++
			if at == 2*pairs {
				at = 0
			}
		}
	}
}

// waveletCall is one level along one side, from a corner of src to that of dst.
type waveletCall struct {
	*wavelet
	dst, src []float64
	corner   Shape
	joins    bool
}

func (c waveletCall) rowOf(v []float64, i int) []float64 { return v[i*c.Width:][:c.corner.Width] }

var acrossLoop = kernel.Loop[waveletCall]{Body: func(c waveletCall, from, to int) {
	for i := from; i < to; i++ {
		if c.joins {
			c.joinLine(c.rowOf(c.dst, i), c.rowOf(c.src, i))
		} else {
			c.splitLine(c.rowOf(c.dst, i), c.rowOf(c.src, i))
		}
	}
}}

// downLoop is splitLine and joinLine with whole rows as the samples.
var downLoop = kernel.Loop[waveletCall]{Body: func(c waveletCall, from, to int) {
	pairs := c.corner.Height / 2
	firstDetail := c.corner.Height - pairs
	for i := from; i < to; i++ {
		dst := c.rowOf(c.dst, i)
		clear(dst)
		switch {
		case c.joins && i == 2*pairs:
			copy(dst, c.rowOf(c.src, pairs))
		case c.joins:
			for t := i % 2; t < len(c.low); t += 2 {
				k := ((i-t)/2 + len(c.low)*pairs) % pairs
				floats.AddScaled(dst, c.low[t], c.rowOf(c.src, k))
				floats.AddScaled(dst, c.high[t], c.rowOf(c.src, firstDetail+k))
			}
		case i == pairs && pairs < firstDetail:
			copy(dst, c.rowOf(c.src, 2*pairs))
		default:
			filter, k := c.low, i
			if i >= firstDetail {
				filter, k = c.high, i-firstDetail
			}
			for t, tap := range filter {
				floats.AddScaled(dst, tap, c.rowOf(c.src, (2*k+t)%(2*pairs)))
			}
		}
	}
}}

// level transforms a corner of v in place. The two sides commute.
func (w *wavelet) level(v, spare []float64, corner Shape, joins bool) {
	cost := len(w.low) * corner.Width
	acrossLoop.Run(waveletCall{w, spare, v, corner, joins}, corner.Height, cost)
	downLoop.Run(waveletCall{w, v, spare, corner, joins}, corner.Height, cost)
}

func (w *wavelet) apply(dst, x []float64, _, _ int) {
	buffer := w.images.Get(2 * len(x))
	defer w.images.Put(buffer)
	kernel.Copy(dst, x)
	for _, corner := range w.corners {
		w.level(dst, *buffer, corner, false)
	}
}

func (w *wavelet) addAdjoint(dst, y []float64, _, _ int) {
	buffer := w.images.Get(2 * len(y))
	defer w.images.Put(buffer)
	v, spare := (*buffer)[:len(y)], (*buffer)[len(y):]
	kernel.Copy(v, y)
	for _, corner := range slices.Backward(w.corners) {
		w.level(v, spare, corner, true)
	}
	kernel.Combine(dst, 1, dst, 1, v)
}

// row is a product of two lines, each a unit vector that is joined back through the levels whose corners hold the coefficient.
func (w *wavelet) row(i int) (entries []entry) {
	down, across := make([]float64, w.Height), make([]float64, w.Width)
	down[i/w.Width], across[i%w.Width] = 1, 1
	for _, corner := range slices.Backward(w.corners) {
		if i/w.Width < corner.Height && i%w.Width < corner.Width {
			w.joinLine(down[:corner.Height], slices.Clone(down[:corner.Height]))
			w.joinLine(across[:corner.Width], slices.Clone(across[:corner.Width]))
		}
	}
	for r, u := range down {
		for c := 0; u != 0 && c < w.Width; c++ {
			if across[c] != 0 {
				entries = append(entries, entry{r*w.Width + c, u * across[c]})
			}
		}
	}
	return entries
}

// sums bounds the absolute sums by the transform with the filters' magnitudes.
func (w *wavelet) sums(power int) (rows, columns []float64) {
	ones := linalg.Fill(w.Pixels(), 1)
	if power == 2 {
		return ones, slices.Clone(ones)
	}
	sizes := &wavelet{Shape: w.Shape, low: magnitudes(w.low, 1), high: magnitudes(w.high, 1), corners: w.corners}
	rows, columns = make([]float64, len(ones)), make([]float64, len(ones))
	sizes.apply(rows, ones, 0, 1)
	sizes.addAdjoint(columns, ones, 0, 1)
	return rows, columns
}
