// Package picture measures an image against the truth, and draws it small.
package picture

import (
	"bytes"
	"image"
	"image/png"
	"math"

	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
)

// Image has its pixels row by row.
type Image struct {
	operator.Shape
	Pixels []float64
}

// largestSide is that of a thumbnail.
const largestSide = 256

// Thumbnail returns an 8-bit PNG with low as black and high as white. A large image is averaged over squares of pixels.
func (m Image) Thumbnail(low, high float64) []byte {
	side := (max(m.Height, m.Width) + largestSide - 1) / largestSide
	small := image.NewGray(image.Rect(0, 0, (m.Width+side-1)/side, (m.Height+side-1)/side))
	for k := range small.Pix {
		top, left := k/small.Stride*side, k%small.Stride*side
		sum, count := 0.0, 0.0
		for i := top; i < min(top+side, m.Height); i++ {
			for j := left; j < min(left+side, m.Width); j++ {
				sum += m.Pixels[i*m.Width+j]
				count++
			}
		}
		if level := (sum/count - low) / (high - low); level > 0 {
			small.Pix[k] = uint8(math.Round(255 * min(level, 1)))
		}
	}
	var file bytes.Buffer
	_ = png.Encode(&file, small) // a buffer does not fail
	return file.Bytes()
}

// DataOf returns the first data that a problem fits, as an image: themselves, or Aᵀ times them where they do not lie on a grid.
// It also says whether they are in the units of x. There may be none.
func DataOf(p *problem.Problem) (data Image, likeX bool) {
	a, values := p.Losses[0].A, p.Losses[0].Target
	for _, t := range p.Terms() {
		if values == nil {
			a, values = t.B, t.Data()
		}
	}
	if values == nil {
		a, values = p.D, p.RHS
	}
	inner := operator.Unwrap(a).A
	switch {
	case values == nil:
		return Image{}, false
	case inner != nil && !operator.KindNamed(inner.Spec.Name).Complex && inner.Output.Height > 1:
		return Image{inner.Output, values}, inner.Output == p.Image && inner.Basis != operator.EveryBasis
	}
	data = Image{p.Image, make([]float64, p.N)}
	a.AddMulVecT(data.Pixels, values)
	return data, linalg.IsImplicit(a)
}
