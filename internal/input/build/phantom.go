package build

import (
	"math"

	"github.com/pdbench/pdbench/internal/numeric/kernel"
)

// ellipse adds a level inside it. Its lengths are in half sides of the image, with y upwards, and its tilt is in degrees.
type ellipse struct{ level, halfWidth, halfHeight, x, y, tilt float64 }

// head is Shepp and Logan's phantom (1974), with Toft's higher contrast (1996). Its levels lie from 0 to 1.
var head = []ellipse{
	{1, 0.69, 0.92, 0, 0, 0},
	{-0.8, 0.6624, 0.874, 0, -0.0184, 0},
	{-0.2, 0.11, 0.31, 0.22, 0, -18},
	{-0.2, 0.16, 0.41, -0.22, 0, 18},
	{0.1, 0.21, 0.25, 0, 0.35, 0},
	{0.1, 0.046, 0.046, 0, 0.1, 0},
	{0.1, 0.046, 0.046, 0, -0.1, 0},
	{0.1, 0.046, 0.023, -0.08, -0.605, 0},
	{0.1, 0.023, 0.023, 0, -0.606, 0},
	{0.1, 0.023, 0.046, 0.06, -0.605, 0},
}

// phantom returns the head on n × n pixels, each the mean of some points in it.
func phantom(n int) []float64 {
	const points = 3 // along each side of a pixel
	pixels := make([]float64, n*n)
	place := func(k int) float64 { return (2*float64(k)+1)/float64(points*n) - 1 }
	kernel.Parallel(n, func(i int) {
		row := pixels[i*n:][:n]
		for _, e := range head {
			sin, cos := math.Sincos(e.tilt * math.Pi / 180)
			for down := i * points; down < (i+1)*points; down++ {
				y := -place(down) - e.y
				for across := 0; across < n*points && math.Abs(y) <= max(e.halfWidth, e.halfHeight); across++ {
					x := place(across) - e.x
					if u, v := (x*cos+y*sin)/e.halfWidth, (y*cos-x*sin)/e.halfHeight; u*u+v*v <= 1 {
						row[across/points] += e.level / (points * points)
					}
				}
			}
		}
		kernel.Clip(row, row, 0, 1) // of rounding
	})
	return pixels
}
