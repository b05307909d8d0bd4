package report

import (
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strings"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/results"
)

// solution is an x that was kept, and that is an image.
type solution struct {
	*results.Image
	name   string
	pixels []results.Float
}

// solutions names each by its setting's number and label, its algorithm and, where there are several, its seed.
func (v *View) solutions() (all []solution) {
	for i, s := range v.Settings {
		add := func(p *results.Problem, what string, x []results.Float) {
			if p.Image != nil && len(x) > 0 && len(x) == p.Image.Height*p.Image.Width {
				all = append(all, solution{p.Image, escape.FileName(fmt.Sprint(i+1, " ", s.Label())) + "-" + escape.FileName(what), x})
			}
		}
		for _, p := range s.Problems {
			what := "reference"
			if len(s.Problems) > 1 && p.Seed != nil {
				what += fmt.Sprint(" seed ", *p.Seed)
			}
			add(p, what, p.Reference.X)
		}
		for row, runs := range s.Cells {
			for _, r := range runs {
				what := fmt.Sprint(row+1, " ", r.Algorithm)
				if len(runs) > 1 {
					what += fmt.Sprint(" seed ", r.Seed)
				}
				add(s.problemOf(r), what, r.X)
			}
		}
	}
	return all
}

// writePNG has 16 bits, with the same black and white as the report.
func (s solution) writePNG(w io.Writer) error {
	picture := image.NewGray16(image.Rect(0, 0, s.Width, s.Height))
	for k, v := range s.pixels {
		if level := (float64(v) - s.Low) / (s.High - s.Low); level > 0 {
			picture.SetGray16(k%s.Width, k/s.Width, color.Gray16{Y: uint16(math.Round(0xffff * min(level, 1)))})
		}
	}
	return png.Encode(w, picture)
}

// writeNPY has the numbers as they are.
func (s solution) writeNPY(w io.Writer) error {
	const prefix, alignment = "\x93NUMPY\x01\x00", 64
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", s.Height, s.Width)
	header += strings.Repeat(" ", alignment-1-(len(prefix)+2+len(header))%alignment) + "\n"
	content := append(binary.LittleEndian.AppendUint16([]byte(prefix), uint16(len(header))), header...)
	for _, v := range s.pixels {
		content = binary.LittleEndian.AppendUint64(content, math.Float64bits(float64(v)))
	}
	_, err := w.Write(content)
	return err
}
