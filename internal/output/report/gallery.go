package report

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"image/png"
	"slices"

	"github.com/pdbench/pdbench/internal/output/results"
)

// gallery shows one setting's images, for its first seed.
type gallery struct {
	Title, Remark string
	// Given has the data, the truth and the reference.
	Given  []plate
	Stages []stage
}

// stage has each algorithm's image at one amount of work.
type stage struct {
	Title  string
	Plates []plate
	Open   bool
}

type plate struct {
	// Row is the algorithm's, or −1.
	Row          int
	Title        string
	Lines        []string
	Image, Error template.URL
}

const (
	// mostGalleries keeps a large sweep's page from growing past what a browser opens.
	mostGalleries = 24
	// errorGain brightens a picture of the error.
	errorGain = 4
)

func (v *View) galleries() (all []gallery) {
	for _, s := range v.Settings {
		if i := slices.IndexFunc(s.Problems, func(p *results.Problem) bool { return p.Image != nil }); i >= 0 && len(all) < mostGalleries {
			all = append(all, v.gallery(s, s.Problems[i]))
		}
	}
	return all
}

func (v *View) gallery(s *Setting, p *results.Problem) gallery {
	m := p.Image
	g := gallery{Title: s.Label(), Remark: fmt.Sprintf("%d × %d pixels; black is %s and white is %s.", m.Height, m.Width, Short(m.Low), Short(m.High))}
	for k, given := range []*results.Picture{m.Data, m.Truth, m.Reference} {
		if given != nil {
			g.Given = append(g.Given, plate{Row: -1, Title: []string{"data", "truth", "reference"}[k], Lines: qualityLine(given.Quality), Image: asURL(given.PNG)})
		}
	}
	standard := cmp.Or(m.Truth, m.Reference)
	if standard != nil {
		name := map[bool]string{true: "truth", false: "reference"}[m.Truth != nil]
		g.Remark += fmt.Sprintf(" Under each image is its difference from the %s, %d times as bright.", name, errorGain)
	}
	for k := range len(m.Levels) + 1 {
		shown, anyRunning := stage{Title: "At each run's end"}, false
		if k < len(m.Levels) {
			shown.Title = "At the work " + Work.Format(m.Levels[k])
		}
		for row, runs := range s.Cells {
			i := slices.IndexFunc(runs, func(r *results.Run) bool { return r.Problem == p.ID && len(r.Pictures) > 0 })
			if i < 0 || runs[i].WholeSolver != nil && k < len(m.Levels) {
				continue
			}
			anyRunning = anyRunning || k < len(runs[i].Pictures)-1
			shown.Plates = append(shown.Plates, v.plate(row, runs[i], k, standard))
		}
		if anyRunning || k == len(m.Levels) { // a level that no run has reached would only repeat their ends
			g.Stages = append(g.Stages, shown)
		}
	}
	g.Stages[0].Open = true
	return g
}

// plate takes the run's k-th picture, or its last.
func (v *View) plate(row int, r *results.Run, k int, standard *results.Picture) plate {
	taken := r.Pictures[min(k, len(r.Pictures)-1)]
	when := fmt.Sprintf("%d iterations, work %s", taken.Iterations, Work.Format(taken.Work))
	if r.WholeSolver != nil {
		when = r.Status
	} else if k >= len(r.Pictures)-1 {
		when = r.Status + " after " + when
	}
	lines := []string{fmt.Sprintf("%s %.1e", r.Stop.Metric, float64(known(taken.Error))), when}
	p := plate{Row: row, Title: v.Rows[row], Lines: append(qualityLine(taken.Quality), lines...), Image: asURL(taken.PNG)}
	if standard != nil {
		p.Error = asURL(difference(taken.PNG, standard.PNG))
	}
	return p
}

func qualityLine(q results.Quality) []string {
	if q.PSNR == nil {
		return nil
	}
	return []string{fmt.Sprintf("PSNR %s dB, SSIM %s", psnr.Format(float64(*q.PSNR)), ssim.Format(float64(known(q.SSIM))))}
}

func asURL(file []byte) template.URL {
	if file == nil {
		return ""
	}
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file))
}

// decodeThumbnail returns nil for anything else, since results may come from anywhere.
func decodeThumbnail(file []byte) *image.Gray {
	const largestSide = 1 << 10
	if size, err := png.DecodeConfig(bytes.NewReader(file)); err != nil || max(size.Height, size.Width) > largestSide {
		return nil
	}
	decoded, _ := png.Decode(bytes.NewReader(file))
	grey, _ := decoded.(*image.Gray)
	return grey
}

func difference(file, other []byte) []byte {
	a, b := decodeThumbnail(file), decodeThumbnail(other)
	if a == nil || b == nil || a.Rect != b.Rect {
		return nil
	}
	for k, level := range a.Pix {
		apart := int(max(level, b.Pix[k]) - min(level, b.Pix[k]))
		a.Pix[k] = uint8(min(errorGain*apart, 255))
	}
	var encoded bytes.Buffer
	_ = png.Encode(&encoded, a) // a buffer does not fail
	return encoded.Bytes()
}
