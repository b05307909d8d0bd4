package figure

import (
	"bytes"
	"image/color"
	"io"
	"math"
	"strings"
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/pdbench/pdbench/internal/output/escape"
)

// Sizes in points. A figure is as wide as a column of a two-column journal, 86 mm, and is meant to be printed as it is.
const (
	columnWidth = 244
	plotHeight  = 160
	margin      = 3
	fontSize    = 8
	lineHeight  = 10
	swatchWidth = 22
)

// drawing serialises gonum/plot, whose fonts are shared without locks.
var drawing sync.Mutex

// printable spells out what the bundled font lacks.
func printable(s string) string {
	return strings.NewReplacer("‖", "||", "ᵀ", "'").Replace(escape.Line(s))
}

// sheet is a plot with its title above it, and its legend and remarks below, where they hide no curve.
type sheet struct {
	*plot.Plot
	title, x, y string
	legend      []legendEntry
	remarks     []string
	style       text.Style
}

type legendEntry struct {
	name  string
	thumb plot.Thumbnailer
}

func newSheet(title, x, y string) *sheet {
	s := &sheet{Plot: plot.New(), title: printable(title), x: printable(x), y: printable(y)}
	for _, a := range []*plot.Axis{&s.X, &s.Y} {
		a.Label.Text = " " // see labelAxes
		a.Label.TextStyle.Font.Size, a.Tick.Label.Font.Size = fontSize, fontSize-1
		a.Tick.Length, a.Padding = 3, 4
	}
	s.Y.Label.Padding = 3
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	s.Add(grid)
	s.style = s.X.Label.TextStyle
	s.style.XAlign, s.style.YAlign = draw.XLeft, draw.YCenter
	return s
}

func (s *sheet) name(name string, thumb plot.Thumbnailer) {
	s.legend = append(s.legend, legendEntry{printable(name), thumb})
}

func (f *Figure) draw(w io.Writer, format string) error {
	drawing.Lock()
	defer drawing.Unlock()
	s := newSheet(f.Title, f.X, f.Y)
	var bands, lines, markers []plot.Plotter
	for i, series := range f.Series {
		c := curve{f, series, (float64(i) + 0.5) / float64(len(f.Series))}
		bands, lines, markers = append(bands, band{c}), append(lines, c), append(markers, marks{c})
		s.name(series.Name, c)
	}
	for _, layer := range [][]plot.Plotter{bands, lines, markers} {
		s.Add(layer...)
	}
	s.remarks = f.Same
	setScale(&s.X, f.LogX)
	setScale(&s.Y, f.LogY)
	if f.Steps {
		s.Y.Min, s.Y.Max = 0, 1.02
	}
	return s.write(w, format)
}

// wrap breaks text after spaces and commas.
func (s *sheet) wrap(text string, width vg.Length) []string {
	lines := []string{""}
	for text != "" {
		end := strings.IndexAny(text, " ,") + 1
		if end == 0 {
			end = len(text)
		}
		last := &lines[len(lines)-1]
		if *last != "" && s.style.Width(*last+text[:end]) > width {
			lines = append(lines, text[:end])
		} else {
			*last += text[:end]
		}
		text = text[end:]
	}
	return lines
}

// drawLegend lays the legend and the remarks out from a height downwards, and returns the height that they take. canvas may be nil.
func (s *sheet) drawLegend(canvas *draw.Canvas, top vg.Length) vg.Length {
	const room, gap = columnWidth - 2*margin, 3
	widest, y := vg.Length(0), top
	for _, e := range s.legend {
		widest = max(widest, swatchWidth+3*gap+s.style.Width(e.name))
	}
	columns := max(min(int(room/max(widest, 1)), len(s.legend)), 1)
	writeLines := func(lines []string, x, top vg.Length) vg.Length {
		for i := 0; i < len(lines) && canvas != nil; i++ {
			canvas.FillText(s.style, vg.Point{X: x, Y: top - (vg.Length(i)+0.5)*lineHeight}, lines[i])
		}
		return vg.Length(len(lines)) * lineHeight
	}
	for i, e := range s.legend {
		x := margin + vg.Length(i%columns)*room/vg.Length(columns)
		if canvas != nil {
			e.thumb.Thumbnail(&draw.Canvas{Canvas: canvas.Canvas, Rectangle: vg.Rectangle{Min: vg.Point{X: x, Y: y - lineHeight + 1}, Max: vg.Point{X: x + swatchWidth, Y: y - 1}}})
		}
		height := writeLines(s.wrap(e.name, room-swatchWidth-gap), x+swatchWidth+gap, y)
		if i%columns == columns-1 || i == len(s.legend)-1 {
			y -= height
		}
	}
	for _, remark := range s.remarks {
		y -= writeLines(s.wrap(printable(remark), room), margin, y)
	}
	return top - y
}

func (s *sheet) write(w io.Writer, format string) error {
	title, below := s.wrap(s.title, columnWidth-2*margin), s.drawLegend(nil, 0)+3*margin
	above := vg.Length(len(title))*lineHeight + 2*margin
	height := below + plotHeight + above
	var canvas vg.CanvasWriterTo = vgsvg.New(columnWidth, height)
	if format == "pdf" {
		canvas = newPDF(columnWidth, height)
	}
	area, centred := draw.New(canvas), s.style
	area.FillPolygon(color.White, []vg.Point{{}, {X: columnWidth}, {X: columnWidth, Y: height}, {Y: height}})
	centred.XAlign = draw.XCenter
	for i, line := range title {
		area.FillText(centred, vg.Point{X: columnWidth / 2, Y: height - margin - (vg.Length(i)+0.5)*lineHeight}, line)
	}
	frame := draw.Crop(area, margin, -2*margin, below, -above)
	s.Draw(frame)
	s.labelAxes(frame)
	s.drawLegend(&area, below-2*margin)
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
func (s *sheet) labelAxes(frame draw.Canvas) {
	data, style := s.DataCanvas(frame), s.style
	style.XAlign, style.YAlign = draw.XCenter, draw.YBottom
	frame.FillText(style, vg.Point{X: data.Center().X, Y: frame.Min.Y}, s.x)
	style.Rotation, style.YAlign = math.Pi/2, draw.YTop
	frame.FillText(style, vg.Point{X: frame.Min.X, Y: data.Center().Y}, s.y)
}
