package bench

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/model/picture"
	"github.com/pdbench/pdbench/internal/model/problem"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/plugin/work"
)

// picturedSteps are the amounts of work at which runs are pictured, in plain steps of the stacked form.
var picturedSteps = []float64{30, 300, 3000}

// camera takes the pictures of a problem whose x is an image.
type camera struct {
	*results.Image
	shape operator.Shape
	truth *picture.Truth // may be nil
}

// newCamera returns nil for any other problem. optimum may be nil.
func newCamera(p *problem.Problem, truth *picture.Truth, optimum []float64) *camera {
	if p.Image.Height <= 1 || p.Image.Width <= 1 {
		return nil
	}
	c := &camera{Image: &results.Image{Height: p.Image.Height, Width: p.Image.Width, High: 1}, shape: p.Image, truth: truth}
	for _, steps := range picturedSteps {
		c.Levels = append(c.Levels, steps*work.New(p, problem.Stacked).PlainStep())
	}
	data, likeX := picture.DataOf(p)
	switch {
	case truth != nil:
		c.Low, c.High = span(truth.Pixels)
		c.Peak, c.Truth = truth.Peak, &results.Picture{PNG: truth.Thumbnail(c.Low, c.High)}
	case optimum != nil:
		c.Low, c.High = span(optimum)
	case likeX:
		c.Low, c.High = span(data.Pixels)
	}
	if likeX {
		c.Data = new(c.take(data.Pixels))
	} else if data.Pixels != nil {
		c.Data = &results.Picture{PNG: data.Thumbnail(span(data.Pixels))}
	}
	if optimum != nil {
		c.Reference = new(c.take(optimum))
	}
	return c
}

// span is never empty.
func span(pixels []float64) (low, high float64) {
	low, high = floats.Min(pixels), floats.Max(pixels)
	if low == high {
		high = low + max(low, -low, 1)
	}
	return low, high
}

func (c *camera) take(x []float64) results.Picture {
	return results.Picture{PNG: picture.Image{Shape: c.shape, Pixels: x}.Thumbnail(c.Low, c.High), Quality: quality(c.truth, x)}
}

func quality(truth *picture.Truth, x []float64) results.Quality {
	if truth == nil {
		return results.Quality{}
	}
	return results.Quality{PSNR: new(results.Float(truth.PSNR(x))), SSIM: new(results.Float(truth.SSIM(x)))}
}
