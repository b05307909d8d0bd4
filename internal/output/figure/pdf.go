package figure

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationserifregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for vgpdf, whose text is limited to Windows-1252, which has no ũ for Condat–Vũ.
// It embeds the plots' one font, so that text can be selected. Paths go out as PDF's own operators, whose y is upwards too.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	// opacity has the present one last.
	opacity []float64
}

func newPDF(width, height vg.Length) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.AddUTF8FontFromBytes("LiberationSerif", "", liberationserifregular.TTF)
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	doc.SetLineCapStyle("butt")
	return &pdfCanvas{doc, width, height, []float64{1}}
}

func (c *pdfCanvas) put(format string, args ...any) { c.doc.RawWriteStr(fmt.Sprintf(format, args...)) }

func (c *pdfCanvas) Size() (width, height vg.Length) { return c.width, c.height }
func (c *pdfCanvas) SetLineWidth(width vg.Length)    { c.put("%.2f w", max(width, 0)) }
func (c *pdfCanvas) Translate(by vg.Point)           { c.put("1 0 0 1 %.2f %.2f cm", by.X, by.Y) }
func (c *pdfCanvas) Scale(x, y float64)              { c.put("%.4f 0 0 %.4f 0 0 cm", x, y) }
func (c *pdfCanvas) Stroke(path vg.Path)             { c.paint(path, "S") }
func (c *pdfCanvas) Fill(path vg.Path)               { c.paint(path, "f") }

// DrawImage is never called, since no figure has one.
func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("a figure cannot hold an image")
}

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.put("%.4f %.4f %.4f %.4f 0 0 cm", cos, sin, -sin, cos)
}

func (c *pdfCanvas) Push() {
	c.put("q")
	c.opacity = append(c.opacity, c.opacity[len(c.opacity)-1])
}

func (c *pdfCanvas) Pop() {
	c.put("Q")
	c.opacity = c.opacity[:len(c.opacity)-1]
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.put("%.2f %.2f d", pattern, offset) // Go and PDF write a list alike
}

func (c *pdfCanvas) SetColor(ink color.Color) {
	if ink == nil {
		ink = color.Black
	}
	plain, _ := color.NRGBAModel.Convert(ink).(color.NRGBA)
	c.put("%.3[1]f %.3[2]f %.3[3]f rg %.3[1]f %.3[2]f %.3[3]f RG", float64(plain.R)/255, float64(plain.G)/255, float64(plain.B)/255)
	c.opacity[len(c.opacity)-1] = float64(plain.A) / 255
}

// paint takes straight paths, which are all that the figures have.
func (c *pdfCanvas) paint(path vg.Path, operator string) {
	var steps strings.Builder
	for _, step := range path {
		switch step.Type {
		case vg.MoveComp:
			fmt.Fprintf(&steps, "%.2f %.2f m ", step.Pos.X, step.Pos.Y)
		case vg.LineComp:
			fmt.Fprintf(&steps, "%.2f %.2f l ", step.Pos.X, step.Pos.Y)
		case vg.CloseComp:
			steps.WriteString("h ")
		default:
			c.doc.SetErrorf("a figure cannot hold a curved path")
		}
	}
	if opacity := c.opacity[len(c.opacity)-1]; opacity < 1 {
		c.doc.SetAlpha(opacity, "Normal")
		defer c.doc.SetAlpha(1, "Normal")
	}
	c.put("%s%s", &steps, operator)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	inFont := func(letter rune) rune {
		if letter > 0xffff { // fpdf writes 16 bits
			return '?'
		}
		return letter
	}
	c.doc.SetFont("LiberationSerif", "", face.Font.Size.Points())
	c.doc.Text(at.X.Points(), (c.height - at.Y).Points(), strings.Map(inFont, text))
}

// WriteTo does not count the bytes.
func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) { return 0, c.doc.Output(w) }
