package figure

import (
	"image/color"
	"io"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// Plane is a map of where an iteration grows.
type Plane struct {
	Title, X, Y string
	LogX, LogY  bool
	// Growing and Calm are the points of a grid at which a witness was found, and was not.
	Growing, Calm [][2]float64
	// Declared is the outline of the method's own region, and Limit the least Y at which growth was found. Either may be empty.
	Declared, Limit [][2]float64
}

func pairs(points [][2]float64) plotter.XYs {
	xys := make(plotter.XYs, len(points))
	for i, point := range points {
		xys[i] = plotter.XY{X: point[0], Y: point[1]}
	}
	return xys
}

// SVG draws it.
func (m *Plane) SVG(w io.Writer) error {
	drawing.Lock()
	defer drawing.Unlock()
	red := color.NRGBA{R: 196, G: 48, B: 32, A: 255}
	p := newSheet(m.Title, m.X, m.Y)
	if len(m.Declared) > 0 {
		region, err := plotter.NewPolygon(pairs(m.Declared))
		if err != nil {
			return err
		}
		region.Color, region.LineStyle.Color = color.NRGBA{G: 114, B: 178, A: 50}, color.NRGBA{G: 114, B: 178, A: 255}
		p.Add(region)
		p.name("declared region", region)
	}
	for _, marks := range []struct {
		name   string
		points [][2]float64
		style  draw.GlyphStyle
	}{
		{"nothing found", m.Calm, draw.GlyphStyle{Color: color.Gray{Y: 90}, Radius: 0.8, Shape: draw.CircleGlyph{}}},
		{"grows", m.Growing, draw.GlyphStyle{Color: red, Radius: 2, Shape: draw.CrossGlyph{}}},
	} {
		scatter, err := plotter.NewScatter(pairs(marks.points))
		if err != nil {
			return err
		}
		scatter.GlyphStyle = marks.style
		p.Add(scatter)
		p.name(marks.name, scatter)
	}
	if len(m.Limit) > 1 {
		line, err := plotter.NewLine(pairs(m.Limit))
		if err != nil {
			return err
		}
		line.Color, line.Width = red, 1.2
		p.Add(line)
		p.name("growth begins", line)
	}
	setScale(&p.X, m.LogX)
	setScale(&p.Y, m.LogY)
	return p.write(w, "svg")
}
