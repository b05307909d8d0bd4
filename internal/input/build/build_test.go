package build

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func buildOne(t *testing.T, problem string, seed int64, needs Needs) (*Instance, error) {
	dir := t.TempDir()
	for name, content := range map[string]string{"three": "1 1:1\n2 1:2\n3 1:3\n", "coded": "1 1:1\n2 1:2\n2 2:1\n1 2:3\n", "apart": "1 2\n3 4\n", "chain": "0,1\n1,2\n",
		"saddle.qps": "ROWS\n N c\nCOLUMNS\n x c 1\nQUADOBJ\n x x -1\nENDATA\n"} {
		testenv.Write(t, dir, name, content)
	}
	s, err := ParseSuite(strings.NewReader("problems: {"+problem+"}"), "s.yaml", dir)
	if err != nil {
		t.Fatal(err)
	}
	specs, err := s.Problems()
	if err != nil {
		t.Fatal(err)
	}
	w := &Workspace{}
	t.Cleanup(func() { _ = w.Close() })
	return w.Build(specs[0], seed, needs)
}

func mustBuild(t *testing.T, problem string, seed int64, needs Needs) *Instance {
	in, err := buildOne(t, problem, seed, needs)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func toMat(a linalg.Matrix) *mat.Dense {
	d := linalg.ToDense(a)
	return mat.NewDense(d.Rows, d.Cols, d.Data)
}

func TestGaussianDrawsAreGaussian(t *testing.T) {
	v := make([]float64, 2_000_000)
	fillGaussian(v, rand.New(rand.NewPCG(1, 2)))
	if r := stat.Correlation(v[1:], v[:len(v)-1], nil); math.Abs(r) > 4/math.Sqrt(2e6) {
		t.Errorf("neighbours correlate by %g", r)
	}
	slices.Sort(v)
	for _, x := range []float64{-4, -3.7, -3, -2, -1, -0.1, 0, 0.1, 0.5, 1, 2, 3, 3.7, 4} {
		below, _ := slices.BinarySearch(v, x)
		p := distuv.UnitNormal.CDF(x)
		if z := (float64(below) - p*2e6) / math.Sqrt(2e6*p*(1-p)); math.Abs(z) > 4 {
			t.Errorf("the share below %g is %.1f deviations off", x, z)
		}
	}
}

func TestGenlassoIsAsDescribed(t *testing.T) {
	const n, problem = 200, "kind: genlasso, n: 200, blocks: 3, norm: 1e5, cond: 1e4"
	in := mustBuild(t, problem, 1, Needs{true, true})
	l := in.Losses[0]
	var gram, stacked mat.Dense
	gram.Mul(toMat(l.A).T(), toMat(l.A))
	stacked.Stack(toMat(in.D), toMat(in.B))
	var svd mat.SVD
	svd.Factorize(&stacked, mat.SVDNone)
	norms := linalg.RowNorms(in.D)
	for name, c := range map[string][3]float64{
		"rows":                    {float64(linalg.Rows(l.A)), 3 * 2 * n, 0},
		"‖[D; B]‖²":               {math.Pow(svd.Values(nil)[0], 2), 1e5, 1e-9},
		"the last row over first": {norms[19] / norms[0], 0.01, 0.2},
		"mean diagonal of ∇²f":    {l.Scale * mat.Trace(&gram) / n, 1, 0.02},
	} {
		if math.Abs(c[0]-c[1]) > c[2]*c[1] {
			t.Errorf("%s is %g, want %g", name, c[0], c[1])
		}
	}
	if !mat.EqualApprox(&gram, toMat(l.Quadratic.Q), 1e-10) {
		t.Error("the Gram matrix is not that of the rows")
	}
	for _, needs := range []Needs{{}, {BlockNorms: true}} {
		if other := mustBuild(t, problem, 1, needs); !mat.Equal(toMat(other.Losses[0].Quadratic.Q), toMat(l.Quadratic.Q)) || other.Losses[0].A != nil {
			t.Errorf("%+v changes the problem, or keeps its rows", needs)
		}
	}
	if floats.Equal(mustBuild(t, problem, 2, Needs{}).RHS, in.RHS) {
		t.Error("another seed gives the same problem")
	}
}

func TestNetworkDealsRowsOutAndRecodesLabels(t *testing.T) {
	in := mustBuild(t, "kind: network, data: coded, agents: 3, topology: chain, loss: squares", 1, Needs{})
	if got := slices.Concat(in.Losses[0].Target, in.Losses[2].Target, []float64{in.Losses[2].Scale, float64(in.Mixing.Stored())}); !slices.Equal(got, []float64{-1, 1, -1, 0.5, 7}) {
		t.Error(got)
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	const files = "kind: files, loss: {target: {values: [1, 2]}}, "
	for problem, want := range map[string]string{
		"kind: files, loss: {matrix: absent.csv}":                         "no such file",
		"kind: files, loss: {matrix: apart}":                              "loss.target is missing",
		"kind: files, loss: {matrix: apart, target: {values: [1, 2, 3]}}": "has 3 values, but there are 2 rows in loss.matrix (apart)",
		"kind: files, loss: {matrix: three, type: logistic}":              "at least three",
		"kind: files, loss: {matrix: three, blocks: 4}":                   "4 blocks are more than the 3 rows",
		files + "penalty: {matrix: {values: [1, 2, 3]}}":                  "is 1 × 3, but x has 2",
		files + "penalty: {weights: {values: [1, -1]}}":                   "negative weight",
		files + "penalty: {type: box, lower: 2, upper: 1}":                "the box is empty",
		files + "penalty: {type: nuclear}":                                "penalty.rows",
		"kind: genlasso, n: 5000000":                                      "needs about",
		"kind: qps, path: saddle.qps":                                     "non-convex",
		"kind: network, agents: 4, topology: apart":                       "disconnected",
		"kind: network, agents: 2, topology: apart":                       "names agent 3",
		"kind: network, topology: rign":                                   "neither a file nor one of ring",
		"kind: network, data: coded":                                      "10 agents are more than the 4 rows",
		"kind: network, data: three, agents: 2":                           "at least three",
	} {
		if _, err := buildOne(t, problem, 1, Needs{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", problem, err, want)
		}
	}
}
