package picture

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// Truth is the image that the data were made from.
type Truth struct {
	Image
	// Peak is the range of its levels, against which errors count.
	Peak float64
}

// PSNR is 10·log₁₀(Peak²/the mean squared error), in decibels.
func (t *Truth) PSNR(x []float64) float64 {
	sum := 0.0
	for k, level := range t.Pixels {
		miss := (x[k] - level) / t.Peak
		sum += miss * miss
	}
	return -10 * math.Log10(sum/float64(len(x)))
}

// The window and the two constants of Wang, Bovik, Sheikh and Simoncelli 2004, the latter as shares of the peak.
const (
	window, windowSigma = 11, 1.5
	ofMeans, ofSpreads  = 0.01, 0.03
)

// The local means that SSIM takes, of x and of the truth y.
const (
	meanX = iota
	meanY
	meanXX
	meanYY
	meanXY
	moments
)

// SSIM is the mean structural similarity over all Gaussian windows that lie within the image, or NaN if none does.
func (t *Truth) SSIM(x []float64) float64 {
	height, width := t.Height-window+1, t.Width-window+1
	if height < 1 || width < 1 {
		return math.NaN()
	}
	taps := make([]float64, window)
	for k := range taps {
		offset := float64(k-window/2) / windowSigma
		taps[k] = math.Exp(-offset * offset / 2)
	}
	floats.Scale(1/floats.Sum(taps), taps)

	// The last rows that have been smoothed across are kept in a ring.
	var line, local [moments][]float64
	var across [moments][window][]float64
	for m := range moments {
		line[m], local[m] = make([]float64, t.Width), make([]float64, width)
		for k := range window {
			across[m][k] = make([]float64, width)
		}
	}
	sum := 0.0
	for i := range t.Height {
		floats.ScaleTo(line[meanX], 1/t.Peak, x[i*t.Width:][:t.Width])
		floats.ScaleTo(line[meanY], 1/t.Peak, t.Pixels[i*t.Width:][:t.Width])
		floats.MulTo(line[meanXX], line[meanX], line[meanX])
		floats.MulTo(line[meanYY], line[meanY], line[meanY])
		floats.MulTo(line[meanXY], line[meanX], line[meanY])
		for m := range moments {
			clear(across[m][i%window])
			kernel.AddCorrelation(across[m][i%window], line[m], taps)
			clear(local[m])
			for k, tap := range taps {
				floats.AddScaled(local[m], tap, across[m][(i+1+k)%window])
			}
		}
		if i >= window-1 {
			sum += similarity(local)
		}
	}
	return sum / float64(height*width)
}

// similarity sums SSIM over a row of windows.
func similarity(local [moments][]float64) (sum float64) {
	const c1, c2 = ofMeans * ofMeans, ofSpreads * ofSpreads
	for j, x := range local[meanX] {
		y := local[meanY][j]
		variances := local[meanXX][j] - x*x + local[meanYY][j] - y*y
		covariance := local[meanXY][j] - x*y
		sum += (2*x*y + c1) * (2*covariance + c2) / ((x*x + y*y + c1) * (variances + c2))
	}
	return sum
}
