package operator

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

const byScipy = `
import json, sys
import numpy as np, scipy.fft, scipy.ndimage

def answer(spec, x):
    arrays = {key: np.reshape(a["Data"], (a["Rows"], a["Cols"])) for key, a in spec["Arrays"].items()}
    x = np.reshape(x, (spec["Height"], spec["Width"]))
    if spec["Name"] == "fourier":
        f = scipy.fft.fft2(x, norm="ortho")
        return (scipy.fft.fftshift(f) if spec["Numbers"]["centred"] else f)[arrays["mask"] != 0].view(float)
    mode = {"periodic": "wrap", "zero": "constant", "reflect": "reflect"}[spec["Words"]["boundary"]]
    if "sigma" in spec["Numbers"]:
        return scipy.ndimage.gaussian_filter(x, spec["Numbers"]["sigma"], mode=mode)
    return scipy.ndimage.convolve(x, arrays["kernel"], mode=mode)

json.dump([answer(c["Spec"], c["X"]).ravel().tolist() for c in json.load(sys.stdin)], sys.stdout)
`

func TestBlurAndFourierMatchScipy(t *testing.T) {
	type sample struct {
		Spec Spec
		X    []float64
	}
	var samples []sample
	r := rand.New(rand.NewPCG(1, 1))
	for k := range 90 {
		shape := Shape{2 + r.IntN(20), 2 + r.IntN(20)}
		spec := randomSpec(r, []string{"blur", "fourier", "blur"}[k%3], shape)
		if k%9 == 0 {
			shape = Shape{21, 30}
			spec = Spec{"blur", shape, map[string]float64{"sigma": 0.3 + 2*r.Float64()}, spec.Words, map[string]*linalg.Dense{}}
		}
		samples = append(samples, sample{spec, normals(r, shape.Pixels())})
	}
	input, _ := json.Marshal(samples)
	cmd := exec.Command(testenv.Python(t, "scipy"), "-c", byScipy)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.CombinedOutput()
	var answers [][]float64
	if err != nil || json.Unmarshal(output, &answers) != nil {
		t.Fatalf("%v: %.2000s", err, output)
	}
	for k, s := range samples {
		near(t, s.Spec.Name, times(mustNew(t, s.Spec), s.X), answers[k])
	}
}

// The line x·cos θ + y·sin θ = s cuts an ellipse in a chord of 2ab·√(w² − d²)/w², where w is the ellipse's half width
// along θ and d the line's distance from its centre. What is left is the pixels' own error, which falls with their size.
func TestRadonGivesTheProjectionsOfAnEllipse(t *testing.T) {
	var errs []float64
	for _, scale := range []int{1, 4} {
		shape, unit := Shape{45 * scale, 64 * scale}, float64(scale)
		a, b, x0, y0, tilt := 20*unit, 9*unit, 7*unit, -4*unit, 0.5
		const points = 4
		image := make([]float64, shape.Pixels())
		for k := range points * points * len(image) {
			i, j := k/(points*shape.Width), k%(points*shape.Width)
			x := (float64(j)+0.5)/points - float64(shape.Width)/2 - x0
			y := float64(shape.Height)/2 - (float64(i)+0.5)/points - y0
			if math.Hypot((x*math.Cos(tilt)+y*math.Sin(tilt))/a, (y*math.Cos(tilt)-x*math.Sin(tilt))/b) <= 1 {
				image[i/points*shape.Width+j/points] += 1.0 / (points * points)
			}
		}
		spec, degrees := NewSpec("radon", shape), []float64{0, 17, 45, 90, 110, 135, 179, 200, -60}
		spec.Arrays["angles"] = linalg.NewDense(1, len(degrees), degrees)
		scan := mustNew(t, spec)
		var want []float64
		for _, angle := range degrees {
			theta := angle * math.Pi / 180
			w := math.Hypot(a*math.Cos(theta-tilt), b*math.Sin(theta-tilt))
			for k := range scan.Output.Width {
				d := float64(k) - float64(scan.Output.Width-1)/2 - x0*math.Cos(theta) - y0*math.Sin(theta)
				want = append(want, 2*a*b*math.Sqrt(max(w*w-d*d, 0))/(w*w))
			}
		}
		errs = append(errs, floats.Distance(times(scan, image), want, 2)/floats.Norm(want, 2))
	}
	if !(errs[0] < 0.025 && errs[1] < errs[0]/3) {
		t.Errorf("the relative errors are %.2g", errs)
	}
}

// Daubechies's filter with p vanishing moments has no detail in a polynomial of degree p − 1, except where it wraps around.
func TestWaveletsHaveTheirVanishingMoments(t *testing.T) {
	root := math.Sqrt(3)
	near(t, "db2", floats.ScaleTo(make([]float64, 4), 4*math.Sqrt2, daubechies(2)), []float64{1 + root, 3 + root, 3 - root, 1 - root})
	for moments := 1; moments < len(families); moments++ {
		spec := NewSpec("wavelet", Shape{1, 64})
		spec.Words["family"], spec.Numbers["levels"] = families[moments], 1
		for degree := moments - 1; degree <= moments; degree++ {
			line := make([]float64, 64)
			for k := range line {
				line[k] = math.Pow(float64(k-20)/10, float64(degree))
			}
			if detail := linalg.MaxAbs(times(mustNew(t, spec), line)[32:][:20]); detail < 1e-9 != (degree < moments) {
				t.Errorf("%s leaves the detail %g of the degree %d", families[moments], detail, degree)
			}
		}
	}
}

func TestViewsAreRowsOfTheScan(t *testing.T) {
	r, shape := rand.New(rand.NewPCG(1, 1)), Shape{6, 9}
	scan := mustNew(t, randomSpec(r, "radon", shape))
	a, x, length := Scale(scan, 2, normals(r, linalg.Rows(scan))), normals(r, shape.Pixels()), scan.Output.Width
	whole := times(a, x)
	near(t, "two views", times(WithViews(a, []int{1, 4}), x), slices.Concat(whole[length:][:length], whole[4*length:]))
}
