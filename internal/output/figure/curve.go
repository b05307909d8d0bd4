package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	markerRadius = 2.1
	// markerSpacing is the length of line between two markers. Each curve begins its own at another share of that.
	markerSpacing = 55
	// widestDodge is how far apart the marks of a sweep's curves are set.
	widestDodge = 9
)

// curve plots a series, as the page's chart.js does.
type curve struct {
	*Figure
	Series
	// stagger lies between 0 and 1, and differs from curve to curve.
	stagger float64
}

func (c curve) DataRange() (xMin, xMax, yMin, yMax float64) {
	heights := slices.Concat(c.Series.Y, c.Low, c.High)
	return slices.Min(c.Series.X), slices.Max(c.Series.X), slices.Min(heights), slices.Max(heights)
}

func (c curve) points(canvas draw.Canvas, p *plot.Plot, heights []float64) (points []vg.Point) {
	toX, toY := p.Transforms(&canvas)
	for i, x := range c.Series.X {
		point := vg.Point{X: toX(x), Y: toY(heights[i])}
		if c.Marked {
			point.X += vg.Length(c.stagger-0.5) * widestDodge
		}
		if c.Steps && i > 0 {
			points = append(points, vg.Point{X: point.X, Y: points[len(points)-1].Y})
		}
		points = append(points, point)
	}
	return points
}

// band is the range over the seeds. The bands lie under all the lines.
type band struct{ curve }

func (b band) Plot(canvas draw.Canvas, p *plot.Plot) {
	if b.Low != nil {
		upper, ink := b.points(canvas, p, b.High), parseColor(b.Style.Color)
		slices.Reverse(upper)
		ink.A = 36
		canvas.FillPolygon(ink, append(b.points(canvas, p, b.Low), upper...))
	}
}

func (c curve) Plot(canvas draw.Canvas, p *plot.Plot) {
	canvas.StrokeLines(c.line(), c.points(canvas, p, c.Series.Y))
}

// marks lie above all the lines.
type marks struct{ curve }

func (m marks) Plot(canvas draw.Canvas, p *plot.Plot) {
	points := m.points(canvas, p, m.Series.Y)
	if !m.Marked {
		points = spaced(points, m.stagger)
	}
	for i, point := range points {
		if m.Marked && m.Failed[i] {
			canvas.DrawGlyphNoClip(draw.GlyphStyle{Color: parseColor(m.Style.Color), Radius: 3.5, Shape: draw.CrossGlyph{}}, point)
		} else {
			m.mark(&canvas, point)
		}
	}
}

// spaced returns evenly spaced points along a line, at least one.
func spaced(line []vg.Point, stagger float64) (points []vg.Point) {
	lengths, total := make([]float64, len(line)), 0.0
	for i := 1; i < len(line); i++ {
		lengths[i] = math.Hypot(float64(line[i].X-line[i-1].X), float64(line[i].Y-line[i-1].Y))
		total += lengths[i]
	}
	if total == 0 {
		return line[:1]
	}
	spacing := total / min(math.Ceil(total/markerSpacing), 8)
	next := stagger * spacing
	for i := 1; i < len(line); i++ {
		for ; next < lengths[i]; next += spacing {
			points = append(points, line[i-1].Add(line[i].Sub(line[i-1]).Scale(vg.Length(next/lengths[i]))))
		}
		next -= lengths[i]
	}
	return points
}

func (c curve) line() draw.LineStyle {
	line := draw.LineStyle{Color: parseColor(c.Style.Color), Width: 0.9}
	for _, length := range c.Style.Dashes {
		line.Dashes = append(line.Dashes, vg.Length(0.55*length))
	}
	return line
}

func (c curve) mark(canvas *draw.Canvas, at vg.Point) {
	var corners []vg.Point
	for _, corner := range c.Style.Marker {
		corners = append(corners, at.Add(vg.Point{X: vg.Length(corner[0]), Y: vg.Length(corner[1])}.Scale(markerRadius)))
	}
	ink := parseColor(c.Style.Color)
	inside := color.Color(ink)
	if c.Style.Hollow {
		inside = color.White
	}
	canvas.FillPolygon(inside, corners)
	canvas.StrokeLines(draw.LineStyle{Color: ink, Width: 0.6}, append(corners, corners[0], corners[1]))
}

// Thumbnail draws the curve's entry in the legend.
func (c curve) Thumbnail(canvas *draw.Canvas) {
	canvas.StrokeLine2(c.line(), canvas.Min.X, canvas.Center().Y, canvas.Max.X, canvas.Center().Y)
	c.mark(canvas, canvas.Center())
}
