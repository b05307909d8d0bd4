package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

const knownImages = `problems:
  - {kind: files, name: denoise, loss: {target: DIR/noisy.csv}, terms: [{type: tv, weight: 0.1}, &unit {type: box, lower: 0, upper: 1}]}
  - {kind: files, name: deblur, loss: {matrix: &blur {operator: blur, kernel: DIR/kernel.csv}, target: DIR/blurred.csv}, terms: [{type: tv, weight: 0.002}, *unit]}
  - {kind: files, name: inpaint, loss: {matrix: {operator: mask, mask: DIR/mask.csv}, target: DIR/masked.csv}, terms: [{type: tv, weight: 0.01}, *unit]}
  - {kind: files, name: impulse, terms: [{type: l1, target: DIR/salted.csv}, {type: tv, weight: 0.7}, *unit]}
  - kind: files
    name: poisson
    terms: [{type: kl, matrix: *blur, target: DIR/counts.csv, background: 1}, {type: tv, weight: 0.05}, {type: box, lower: 0, upper: 50}]
`

// The brackets in optima.csv were found with numpy.
func TestImagesWithKnownOptima(t *testing.T) {
	t.Parallel()
	dir, f := testenv.Data(t, "../golden/imaging"), newFolder(t)
	f.write("s.yaml", strings.ReplaceAll(knownImages, "DIR", dir))
	table, err := os.ReadFile(filepath.Join(dir, "optima.csv"))
	rows, unread := csv.NewReader(strings.NewReader(string(table))).ReadAll()
	if err != nil || unread != nil {
		t.Fatal(err, unread)
	}
	doc := f.json(0, "run s.yaml -a condatvu[boost=true],balpa[boost=true] --tol 1e-4")
	for k, row := range rows[1:] {
		lower, _ := strconv.ParseFloat(row[1], 64)
		upper, _ := strconv.ParseFloat(row[2], 64)
		p := doc.Problems[k]
		ref := p.Reference
		if p.Params["name"] != row[0] || p.Metric != results.Gap || !ref.Certified || *ref.Width > 1e-7 || float64(*ref.Lower) > upper || float64(*ref.Upper) < lower {
			t.Errorf("%s is judged by %s, against %+v", row[0], p.Metric, ref)
		}
		for _, r := range doc.Runs[2*k:][:2] {
			if r.Status != results.Converged || math.Abs(float64(r.Objective)/lower-1) > 1e-4 {
				t.Errorf("%s on %s: %s at %v", r.Label, row[0], r.Status, r.Objective)
			}
		}
	}
}

func TestNoToleranceFinerThanTheBracketIsClaimed(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", "problems: {kind: imaging, n: 40}")
	doc := f.json(0, "run s.yaml -a condatvu[boost=true] --reference-effort 1e-4 --max-iterations 2000")
	p, r := doc.Problems[0], doc.Runs[0]
	if p.Reference.Status != "bracketed" || p.Reference.Certified || r.Status != results.Budget || r.Error < *p.Reference.Width ||
		!strings.Contains(strings.Join(p.Notes, ""), "--reference-effort") {
		t.Errorf("%s at %v, against %+v with %q", r.Status, r.Error, p.Reference, p.Notes)
	}
	if p := f.json(0, "run s.yaml -a afba --metric distance --max-iterations 1").Problems[0]; p.Metric != results.Gap || len(p.Notes) != 1 {
		t.Errorf("a distance under a bracket gives %s with %q", p.Metric, p.Notes)
	}
}

// Without a background the start, and many an iterate, has an infinite objective.
func TestAnIterateOutsideTheDomainOfKLHasNotDiverged(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", "problems: {kind: files, terms: [{type: kl, target: {values: [[9, 0, 1], [30, 2, 0], [1, 1, 4]]}}, {type: tv, weight: 0.2}]}")
	for _, r := range f.json(0, "run s.yaml -a balpa,afba,condatvu[form=stacked] --metric gap --tol 1e-5 --max-iterations 1e5 --out out").Runs {
		if r.Status != results.Converged || results.Finite(float64(r.Trace.Error[0])) {
			t.Errorf("%s: %s from %v: %s", r.Label, r.Status, r.Trace.Error[0], r.Message)
		}
	}
}

// This image is large enough to be judged in the plugin's own memory, unless the metric reads the multipliers.
func TestJudgingInPlaceChangesNothing(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("s.yaml", "problems: {kind: imaging, n: 370}\nreference_effort: 1e-3\nstop: {tol: 0, max_iterations: 12}")
	const line = "run s.yaml -a condatvu,acv,balpa[boost=true]"
	copied := f.json(0, line+" --metric kkt").Runs
	for k, r := range f.json(0, line).Runs {
		if r.Objective != copied[k].Objective || r.Iterations != 12 {
			t.Errorf("%s reaches %v in place, and %v in copies", r.Label, r.Objective, copied[k].Objective)
		}
	}
	cut := f.json(0, "run s.yaml -a condatvu --max-iterations 1e9 --timeout 1s").Runs[0]
	if cut.Iterations == 0 { // a busy machine has left nothing to compare
		return
	}
	whole := f.json(0, fmt.Sprint("run s.yaml -a condatvu --max-iterations ", cut.Iterations)).Runs[0]
	if cut.Status != results.Timeout || cut.Objective != whole.Objective || *cut.Work != *whole.Work {
		t.Errorf("a run that is cut off (%s) ends at %v, and one of as many steps at %v", cut.Status, cut.Objective, whole.Objective)
	}
}

func TestSPDHGTakesSubsetsOfTheAngles(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", "problems: {kind: imaging, task: ct, n: 16, angles: 12}")
	runs := f.json(0, "run s.yaml -a spdhg[blocks=[1,12]] --tol 1e-3 --max-iterations 1e5").Runs
	share := func(r *results.Run) float64 { return r.Counts.Products / float64(r.Iterations) }
	// A step takes two products with one of the blocks, among which are the gradient and the box.
	for k, blocks := range []float64{3, 14} {
		if r := runs[k]; r.Status != results.Converged || math.Abs(share(r)*blocks/2-1) > 0.15 {
			t.Errorf("%s: %s, with %v products in a step", r.Label, r.Status, share(r))
		}
	}
}

const readSolutions = `
import glob, sys, numpy as np
from PIL import Image
for path in sorted(glob.glob("out/solutions/*.npy")):
    x, shown = np.load(path), np.asarray(Image.open(path[:-3] + "png")) / 65535
    assert x.shape == (33, 33) and abs(shown - (x / float(sys.argv[1])).clip(0, 1)).max() < 1e-5, path
    print(repr(float(x[5, 16])))
`

func TestImagesReachTheReportAndTheSolutions(t *testing.T) {
	python, f := testenv.Python(t, "PIL, numpy"), newFolder(t)
	f.write("s.yaml", "problems: {kind: imaging, task: inpaint, n: 33}")
	doc := f.json(0, "run s.yaml -a balpa,condatvu --tol 0 --max-iterations 150 --solutions --out out")
	image := doc.Problems[0].Image
	for _, r := range doc.Runs {
		first, last := r.Pictures[0], r.Pictures[len(r.Pictures)-1]
		if first.Work > image.Levels[0] || first.Work < 0.8*image.Levels[0] || *last.PSNR != *r.PSNR || *r.PSNR < *image.Data.PSNR || *r.SSIM > 1 {
			t.Errorf("%s is pictured at the work %v for the level %v, and ends with %v dB", r.Label, first.Work, image.Levels[0], *r.PSNR)
		}
	}
	var want []string
	for _, x := range [][]results.Float{doc.Runs[0].X, doc.Runs[1].X, doc.Problems[0].Reference.X} {
		want = append(want, fmt.Sprint(x[5*33+16]))
	}
	f.says(&f.finish(f.launch(f.command(python, "-c", readSolutions, fmt.Sprint(image.High))), 0).stdout, strings.Join(want, " "))
	page, _ := os.ReadFile(f.path("out/report.html"))
	if count := strings.Count(string(page), `<img src="data:image/png;base64,`); count < 3+2*2*2 {
		t.Errorf("the page has %d images", count)
	}
	f.says(&f.run(0, "report", "out", "--show", "ssim").stdout, "SSIM against the truth")
}

const writeCoefficients = `
import numpy as np
x = np.add.outer(np.arange(6) > 2, np.arange(7) > 3) * 1.0
mask = np.add.outer(np.arange(6), np.arange(7)) % 3 != 2
k = np.fft.fftshift(np.fft.fft2(x, norm="ortho"))
np.save("x.npy", x), np.save("mask.npy", mask), np.save("grid.npy", k), np.save("list.npy", k[mask])
np.savetxt("pairs.csv", k[mask].view(float).reshape(-1, 2), delimiter=",")
`

// The coefficients are exact and, with their opposites, nearly all there, so total variation finds the image itself.
func TestFourierDataInThreeLayouts(t *testing.T) {
	f := newFolder(t)
	f.finish(f.launch(f.command(testenv.Python(t, "numpy"), "-c", writeCoefficients)), 0)
	f.write("s.yaml", `problems:
  kind: files
  constraint: {matrix: {operator: fourier, mask: mask.npy, centred: true}, rhs: [grid.npy, list.npy, pairs.csv]}
  penalty: {type: tv}
  truth: x.npy`)
	for _, r := range f.json(0, "run s.yaml -a balpa --metric gap").Runs {
		if r.Status != results.Converged || *r.PSNR < 80 {
			t.Errorf("%s at %v dB", r.Status, *r.PSNR)
		}
	}
}

const writePictures = `
import numpy as np, scipy.ndimage
from PIL import Image
sharp = 40 + 170 * (np.add.outer(np.arange(36) // 9, np.arange(45) // 11) % 2)
Image.fromarray(sharp.astype("u1")).save("sharp.png")
Image.fromarray(scipy.ndimage.gaussian_filter(sharp * 1.0, 1.5).round().astype("u1")).save("blurred.png")
`

func TestFromABlurredPictureToAComparison(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.finish(f.launch(f.command(testenv.Python(t, "PIL, scipy"), "-c", writePictures)), 0)
	f.says(&f.follow("imaging.md", "From a blurred picture to a comparison").stdout, "x is an image of 36 × 45", "PSNR against the truth")
	doc := f.json(0, "report deblurred")
	for _, r := range doc.Runs {
		if gain := *r.PSNR - *doc.Problems[0].Image.Data.PSNR; gain < 6 || r.Status != results.Converged && strings.Contains(r.Label, "boost") {
			t.Errorf("%s: %s, with a gain of %v dB", r.Label, r.Status, gain)
		}
	}
}
