package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/pdbench/pdbench/internal/output/escape"
	"github.com/pdbench/pdbench/internal/output/results"
)

// drawing serialises gonum/plot, whose fonts are shared without locks.
var drawing sync.Mutex

// printable spells out what the bundled font lacks.
func printable(s string) string {
	return strings.NewReplacer("‖", "||", "ᵀ", "'").Replace(escape.Line(s))
}

// frame returns an empty plot and its legend.
func (f *Figure) frame() (*plot.Plot, plot.Legend) {
	p, legend := plot.New(), plot.NewLegend()
	p.Title.Text = printable(f.Title)
	p.X.Label.Text = " "
	p.Y.Label.Text = " "
	p.Title.Padding, p.Y.Label.Padding = 4, 4
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 232}, color.Gray{Y: 232}
	p.Add(grid)
	legend.Top = true
	legend.Left = true
	legend.TextStyle.Font.Size = 10
	legend.ThumbnailWidth = 26
	legend.Padding = 2
	return p, legend
}

func (f *Figure) draw(w io.Writer, format string) error {
	drawing.Lock()
	defer drawing.Unlock()
	p, legend := f.frame()
	for _, s := range f.Series {
		line, err := f.add(p, s)
		if err != nil {
			return err
		}
		legend.Add(printable(s.Name), line)
	}
	setScale(&p.X, f.LogX)
	setScale(&p.Y, f.LogY)
	if f.Steps {
		p.Y.Min, p.Y.Max = 0, 1.02
	}
	return f.write(w, format, p, legend)
}

// write puts the legend beside the plot, where it hides no curve.
func (f *Figure) write(w io.Writer, format string, p *plot.Plot, legend plot.Legend) error {
	const plotWidth, margin = 330, 8
	size := legend.Rectangle(draw.Canvas{}).Size()
	size.X *= 1.25 // for a reader that has only a wider font
	width, height := plotWidth+size.X+3*margin, max(240, size.Y+5*margin)
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if format == "pdf" {
		canvas = pdfCanvas{vgpdf.New(width, height)}
	}
	area := draw.New(canvas)
	area.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	frame := draw.Crop(area, margin/2, plotWidth-width, margin/2, -margin/2)
	p.Draw(frame)
	f.labelAxes(p, frame)
	legend.Draw(draw.Crop(area, plotWidth+margin, 0, 0, -3*margin))
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	content := file.Bytes()
	if format == "svg" { // a reader without the font needs one of the same widths
		content = bytes.ReplaceAll(content, []byte("font-family:Liberation Serif;"), []byte("font-family:Liberation Serif,Times New Roman,Times,serif;"))
	}
	_, err := w.Write(content)
	return err
}

// labelAxes centres the labels itself, since gonum/plot squeezes a logarithmic axis to make room for a long one.
func (f *Figure) labelAxes(p *plot.Plot, frame draw.Canvas) {
	data, style := p.DataCanvas(frame), p.X.Label.TextStyle
	style.XAlign, style.YAlign = draw.XCenter, draw.YBottom
	frame.FillText(style, vg.Point{X: data.Center().X, Y: frame.Min.Y}, printable(f.X))
	style.Rotation, style.YAlign = math.Pi/2, draw.YTop
	frame.FillText(style, vg.Point{X: frame.Min.X, Y: data.Center().Y}, printable(f.Y))
}

func points(x, y []float64) plotter.XYs {
	xys := make(plotter.XYs, len(x))
	for i := range x {
		xys[i] = plotter.XY{X: x[i], Y: y[i]}
	}
	return xys
}

func (f *Figure) add(p *plot.Plot, s Series) (*plotter.Line, error) {
	style, ink := StyleOf(s.Row), color.NRGBA{A: 255}
	if _, err := fmt.Sscanf(style.Color, "#%02x%02x%02x", &ink.R, &ink.G, &ink.B); err != nil {
		return nil, err
	}
	if s.Low != nil {
		back := points(s.X, s.High)
		slices.Reverse(back)
		band, err := plotter.NewPolygon(append(points(s.X, s.Low), back...))
		if err != nil {
			return nil, err
		}
		band.Color, band.Width = color.NRGBA{ink.R, ink.G, ink.B, 40}, 0
		p.Add(band)
	}
	line, marks, err := plotter.NewLinePoints(points(s.X, s.Y))
	if err != nil {
		return nil, err
	}
	line.Color, line.Width = ink, 1.4
	for _, length := range style.Dashes {
		line.Dashes = append(line.Dashes, vg.Length(0.7*length))
	}
	p.Add(line)
	if f.Steps {
		line.StepStyle = plotter.PostStep
	}
	if f.Marked {
		marks.GlyphStyleFunc = func(i int) draw.GlyphStyle {
			if s.Failed[i] {
				return draw.GlyphStyle{Color: ink, Radius: 5, Shape: draw.CrossGlyph{}}
			}
			return draw.GlyphStyle{Color: ink, Radius: 2.2, Shape: draw.CircleGlyph{}}
		}
		p.Add(marks)
	}
	return line, nil
}

func setScale(a *plot.Axis, log bool) {
	if !log {
		return
	}
	if a.Min > a.Max { // no data
		a.Min, a.Max = 1, 10
	}
	a.Scale, a.Min, a.Max = plot.LogScale{}, a.Min/1.1, a.Max*1.1
	a.Tick.Marker = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		decades := math.Log10(high / low)
		step, multiples := math.Ceil(decades/7), []float64{1}
		if decades < 0.7 {
			multiples = []float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8}
		} else if decades < 2.5 {
			multiples = []float64{1, 2, 5}
		}
		for e := math.Floor(math.Log10(low)/step) * step; e <= math.Log10(high); e += step {
			for _, m := range multiples {
				if v, _ := strconv.ParseFloat(fmt.Sprintf("%ge%.0f", m, e), 64); v >= low && v <= high {
					label := results.FormatValue(v)
					if len(multiples) > 1 && low >= 1e-3 && high < 1e5 { // not 500, 1e3, 2000
						label = strconv.FormatFloat(v, 'f', -1, 64)
					}
					ticks = append(ticks, plot.Tick{Value: v, Label: label})
				}
			}
		}
		return ticks
	})
}
