package build

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

const (
	twoByThree = "{values: [[1, 2, 3], [4, 5, 6]]}"
	threeByTwo = "{values: [[1, 2], [3, 4], [5, 6]]}"
)

// Each objective is worked out by hand, at the image [1 0 2; 0 3 1].
func TestTermsAndOperatorsMeanWhatTheDocsSay(t *testing.T) {
	x := []float64{1, 0, 2, 0, 3, 1}
	tv := math.Hypot(1, 1) + math.Hypot(2, 3) + 1 + 3 + 2
	for keys, want := range map[string]float64{
		"terms: [{target: IMAGE, weight: 2}, {type: tv, weight: 3}]":                                                             2*14 + 3*tv,
		"penalty: {type: tv}, terms: {type: squares, target: IMAGE}":                                                             tv + 25,
		"shape: {height: 2, width: 3}, terms: [{matrix: grad2d}, {matrix: diff1}]":                                               13 + 10,
		"terms: {type: l2, target: 1}, truth: IMAGE":                                                                             math.Sqrt(7),
		"terms: {target: IMAGE, weights: {values: [[0, 0, 0], [0, 1, 2]]}}":                                                      2 + 10,
		"terms: {type: kl, target: {values: [[2, 0, 3], [1, 4, 4]]}, background: 1}":                                             1 + 4*math.Log(2) - 2,
		"loss: {matrix: {operator: mask, mask: {values: [[1, 0, 0], [0, 2, 0]]}}, target: 0}":                                    18.5,
		"loss: {matrix: {operator: blur, kernel: {values: [0, 0, 1]}}, target: IMAGE}":                                           (1 + 1 + 9 + 9 + 25 + 9) / 2.0,
		"loss: {target: IMAGE, weights: {values: [[0, 0, 0], [0, 1, 2]]}}, terms: {type: nonneg}":                                2 + 25,
		"loss: {matrix: {operator: radon, angles: {values: [0]}}, target: {values: [0, 0, 0, 0]}}, shape: {height: 2, width: 3}": (0.25 + 4 + 9 + 2.25) / 2,
		"loss: {matrix: {operator: fourier, mask: {values: [[1, 0, 0], [0, 0, 0]]}}, target: {values: [0, 1]}}":                  49.0/12 + 0.5,
		"terms: {type: squares, matrix: {operator: wavelet, levels: 1}}, truth: IMAGE":                                           7.5,
		"loss: {matrix: {values: [1, 1, 1, 1, 1, 1]}, target: 5}, terms: {type: tv}, truth: IMAGE":                               2 + tv,
		"loss: {target: {values: [[2, 4, 6], [8, 10, 12]], multiply: 0.5}}, penalty: {type: tv}":                                 25 + tv,
	} {
		in := mustBuild(t, "kind: files, "+strings.ReplaceAll(keys, "IMAGE", twoByThree), 1, Needs{})
		if got := in.Objective(x); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%s gives %v, not %v", keys, got, want)
		}
	}
}

func TestMistakesWithImagesAreNamed(t *testing.T) {
	for keys, cause := range map[string]string{
		"loss: {matrix: {operator: blur, kernel: OTHER}, target: IMAGE}":                   "the kernel is 3 × 2, which is larger than the image of 2 × 3",
		"loss: {matrix: {operator: blur, sigma: 1}, target: IMAGE}":                        "9 pixels a side, which is larger than the image",
		"loss: {matrix: {operator: blur}, target: IMAGE}":                                  "blur needs either `kernel`",
		"loss: {matrix: {operator: mask, mask: OTHER}, target: IMAGE}":                     "the shapes differ: loss.target is 2 × 3, but the image is 3 × 2, by loss.matrix.mask; `transpose",
		"loss: {target: IMAGE}, terms: {matrix: {operator: mask, mask: OTHER}}":            "the mask is 3 × 2, but the image is 2 × 3",
		"loss: {target: IMAGE}, terms: [{type: tv}, {target: OTHER}]":                      "the shapes differ: terms.2.target is 3 × 2, but the image is 2 × 3",
		"loss: {target: IMAGE}, truth: OTHER":                                              "the shapes differ: truth is 3 × 2, but x is 2 × 3",
		"loss: {target: IMAGE}, shape: {height: 3, width: 3}":                              "the shapes differ: loss.target is 2 × 3, but the image is 3 × 3",
		"loss: {matrix: {operator: radon, angles: 3}, target: IMAGE}":                      "radon gives 3 × 3",
		"loss: {matrix: {operator: mask, mask: {values: [[0, 0], [0, 0]]}}, target: 1}":    "the mask is empty",
		"loss: {matrix: {operator: fourier, mask: {values: [[0, 0], [0, 0]]}}, target: 1}": "the mask is empty",
		"terms: {type: kl, target: {values: [[1, 2], [-3, 4]]}}":                           "row 2, column 1 is -3, but counts cannot be negative",
		"terms: {type: kl, target: IMAGE, background: -1}":                                 "a background cannot be negative",
		"terms: {type: kl}, truth: IMAGE":                                                  "kl needs `target`",
		"terms: {type: tv}":                                                                "no matrix or vector gives the length of x",
		"terms: [{type: tv}, {target: {values: [1, 2, 3]}}]":                               "needs the shape of x",
		"terms: {matrix: {operator: wavelet, levels: 3}}, truth: IMAGE":                    "has room for 2 levels",
		"loss: {target: IMAGE}, peak: 1":                                                   "need `truth`",
		"constraint: {matrix: ones, rhs: 1}":                                               "needs a `loss`, a `penalty` or `terms`",
		"loss: {target: IMAGE, intercept: true}, penalty: {type: tv}, truth: IMAGE":        "an intercept makes x longer",
		"terms: {type: tv}, shape: {height: 100000000, width: 100000000}":                  "of memory",
	} {
		_, err := buildOne(t, "kind: files, "+strings.NewReplacer("IMAGE", twoByThree, "OTHER", threeByTwo).Replace(keys), 1, Needs{})
		if err == nil || !strings.HasPrefix(err.Error(), "s.yaml:1: ") || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", keys, err)
		}
	}
}

// The phantom's mean is the sum of its ellipses' areas times their levels.
func TestThePhantomAndItsTasks(t *testing.T) {
	want := 0.0
	for _, e := range head {
		want += e.level * math.Pi * e.halfWidth * e.halfHeight / 4
	}
	if got := floats.Sum(phantom(101)) / (101 * 101); math.Abs(got/want-1) > 3e-3 {
		t.Errorf("its mean is %v, not %v", got, want)
	}
	for task := range imagingTasks {
		value := func(seed int64) float64 {
			in := mustBuild(t, "kind: imaging, n: 33, task: "+task, seed, Needs{})
			return in.Objective(in.Truth.Pixels)
		}
		if first := value(1); !(first > 0) || first != value(1) || first == value(2) {
			t.Errorf("%s gives %v, %v and with another seed %v", task, first, value(1), value(2))
		}
	}
}
