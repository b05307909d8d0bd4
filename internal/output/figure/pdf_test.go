package figure

import (
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// paths keeps what is filled.
type paths struct {
	vg.CanvasWriterTo
	filled vg.Path
}

func (p *paths) Fill(path vg.Path) { p.filled = append(p.filled, path...) }

func TestPDFDrawsLettersBeyondWindows1252(t *testing.T) {
	for text, want := range map[string]int{"u": 1, "ũ": 2, "V–ũ B": 7} {
		got, contours := &paths{CanvasWriterTo: vgpdf.New(100, 100)}, 0
		face := font.DefaultCache.Lookup(plot.DefaultFont, 10)
		pdfCanvas{got}.FillString(face, vg.Point{}, text)
		for _, part := range got.filled {
			if part.Type == vg.MoveComp {
				contours++
			}
			if part.Pos.X < 0 || part.Pos.X > face.Width(text)+0.5 || part.Pos.Y < -1 || part.Pos.Y > 10 {
				t.Fatalf("%s: the point %v is off the line", text, part.Pos)
			}
		}
		if contours != want {
			t.Errorf("%s has %d contours, want %d", text, contours, want)
		}
	}
}
