package figure

import (
	"fmt"
	"image/color"
	"math"
)

// Style is how one row is drawn everywhere. An algorithm has a colour and a marker, and its variants differ in their dashes, in
// whether the marker is hollow, and then in their shade. So no two rows need colour to be told apart.
type Style struct {
	Color  string    `json:"color"`
	Dashes []float64 `json:"dashes"`
	// Marker is a polygon of about the radius 1, with y upwards.
	Marker [][2]float64 `json:"marker"`
	Hollow bool         `json:"hollow"`
}

var (
	// Okabe and Ito's palette without its faint yellow, and then three of Paul Tol's.
	colors = []string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#000000", "#882255", "#999933", "#332288", "#777777"}
	dashes = [][]float64{nil, {7, 3}, {1.5, 2.5}, {8, 2.5, 1.5, 2.5}, {3.5, 3.5}, {13, 3}, {7, 2.5, 1.5, 2.5, 1.5, 2.5}}
	// A polygon has so many corners, the first at this angle in degrees. Between them a star has corners at a share of its radius.
	markers = [][][2]float64{
		polygon(16, 0, 0.95, 0), polygon(4, 45, 1.2, 0), polygon(3, 90, 1.35, 0), polygon(4, 0, 1.25, 0), polygon(3, 270, 1.35, 0),
		polygon(5, 90, 1.5, 0.45), polygon(3, 0, 1.35, 0), polygon(4, 0, 1.5, 0.38), polygon(3, 180, 1.35, 0), polygon(5, 90, 1.1, 0),
	}
)

func polygon(corners int, first, radius, inner float64) (points [][2]float64) {
	add := func(turn, length float64) {
		sin, cos := math.Sincos(2 * math.Pi * (first/360 + turn/float64(corners)))
		points = append(points, [2]float64{math.Round(100*length*cos) / 100, math.Round(100*length*sin) / 100})
	}
	for k := range corners {
		add(float64(k), radius)
		if inner > 0 {
			add(float64(k)+0.5, inner*radius)
		}
	}
	return points
}

// Styles returns a style for each row, given the algorithm that each is a variant of.
func Styles(families []string) []Style {
	styles, place, variants := make([]Style, len(families)), map[string]int{}, map[string]int{}
	for row, family := range families {
		if _, known := place[family]; !known {
			place[family] = len(place)
		}
		k, variant := place[family], variants[family]
		variants[family]++
		paleness := []float64{0, 0.4, 0.2}[variant/len(dashes)%3]
		styles[row] = Style{paler(colors[k%len(colors)], paleness), dashes[variant%len(dashes)], markers[k%len(markers)], variant%2 == 1}
	}
	return styles
}

func parseColor(hex string) color.NRGBA {
	ink := color.NRGBA{A: 255}
	_, _ = fmt.Sscanf(hex, "#%02x%02x%02x", &ink.R, &ink.G, &ink.B) // the colours are this file's
	return ink
}

func paler(hex string, share float64) string {
	ink := parseColor(hex)
	mix := func(channel uint8) uint8 { return channel + uint8(share*float64(255-channel)) }
	return fmt.Sprintf("#%02x%02x%02x", mix(ink.R), mix(ink.G), mix(ink.B))
}
