package figure

import (
	"image/color"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas mends two things in vgpdf: its text is limited to Windows-1252,
// which has no ũ for Condat–Vũ, and it darkens colours that are not opaque.
type pdfCanvas struct{ vg.CanvasWriterTo }

func (c pdfCanvas) SetColor(ink color.Color) {
	if plain, ok := ink.(color.NRGBA); ok {
		ink = color.RGBA(plain) // vgpdf takes the channels as they are, without dividing by alpha
	}
	c.CanvasWriterTo.SetColor(ink)
}

// FillString draws the glyphs' outlines, so the file needs no font.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if path := outline(face, at, text); path != nil {
		c.Fill(path)
	}
}

func outline(face font.Face, at vg.Point, text string) (path vg.Path) {
	var buffer sfnt.Buffer
	em := fixed.I(int(face.Face.UnitsPerEm()))
	scale := face.Font.Size / vg.Length(em)
	point := func(p fixed.Point26_6) vg.Point {
		return vg.Point{X: at.X + scale*vg.Length(p.X), Y: at.Y - scale*vg.Length(p.Y)}
	}
	for _, letter := range text {
		glyph, _ := face.Face.GlyphIndex(&buffer, letter) // 0 is the font's box for a letter that it lacks
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		for _, s := range segments {
			switch a, b := point(s.Args[0]), point(s.Args[1]); s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
			case sfnt.SegmentOpLineTo:
				path.Line(a)
			case sfnt.SegmentOpQuadTo: // PDF has only cubics
				pull := a.Scale(2.0 / 3)
				path.CubeTo(pull.Add(path[len(path)-1].Pos.Scale(1.0/3)), pull.Add(b.Scale(1.0/3)), b)
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(a, b, point(s.Args[2]))
			}
		}
		at.X += face.Width(string(letter))
	}
	return path
}
