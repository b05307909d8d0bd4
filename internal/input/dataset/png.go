package dataset

import (
	"bytes"
	"cmp"
	"fmt"
	"image/png"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// parsePNG reads a grey image, with black as 0 and white as 1.
func parsePNG(content []byte, _ Source) (*Data, error) {
	size, err := png.DecodeConfig(bytes.NewReader(content))
	pixels := size.Height * size.Width
	err = cmp.Or(err, checkShape(pixels, 1, pixels))
	if err != nil {
		return nil, err
	}
	// Deflate packs at most 1032 bytes into one, and a byte holds at most eight pixels.
	if pixels/(8*1032) > len(content) {
		return nil, fmt.Errorf("the header claims %d × %d pixels, more than the file can hold", size.Height, size.Width)
	}
	if err := checkRoom(bytesPerDenseEntry * float64(pixels)); err != nil {
		return nil, err
	}
	image, err := png.Decode(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	m := linalg.NewDense(size.Height, size.Width, nil)
	for k := range m.Data {
		r, g, b, alpha := image.At(k%m.Cols, k/m.Cols).RGBA()
		if r != g || g != b || alpha != 0xffff {
			return nil, fmt.Errorf("the pixel in row %d, column %d has colour or is transparent; only grey images are read", k/m.Cols+1, k%m.Cols+1)
		}
		m.Data[k] = float64(r) / 0xffff
	}
	return &Data{Matrix: m, Image: true}, nil
}
