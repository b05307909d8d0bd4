package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"gonum.org/v1/gonum/mat"

	"github.com/pdbench/pdbench/internal/output/results"
)

// witness is the suite that probe saves, read by code of its own.
type witness struct {
	Problems []struct {
		Loss, Constraint struct {
			Matrix struct{ Values [][]float64 }
		}
		Penalty struct {
			Upper struct{ Values []float64 }
		}
	}
	Algorithms []struct{ Alpha, Beta float64 }
}

func toDense(rows [][]float64) *mat.Dense {
	m := mat.NewDense(len(rows), len(rows[0]), nil)
	for i, row := range rows {
		m.SetRow(i, row)
	}
	return m
}

// radiusOfAFBA builds the iteration's matrix column by column, from the formulas, for a solution at 0.
func radiusOfAFBA(a, d *mat.Dense, upper []float64, alpha, beta float64) float64 {
	m, n := d.Dims()
	iteration := mat.NewDense(n+m, n+m, nil)
	for column := range n + m {
		w := mat.NewVecDense(n+m, nil)
		w.SetVec(column, 1)
		x, lambda := w.SliceVec(0, n), w.SliceVec(n, n+m)
		var image, gradient, pull, bar, move, next, nextLambda mat.VecDense
		image.MulVec(a, x)
		gradient.MulVec(a.T(), &image)
		pull.MulVec(d.T(), lambda)
		bar.AddVec(&gradient, &pull)
		bar.AddScaledVec(x, -alpha, &bar)
		for j, bound := range upper {
			if !math.IsInf(bound, 1) {
				bar.SetVec(j, 0)
			}
		}
		move.MulVec(d, &bar)
		nextLambda.AddScaledVec(lambda, beta, &move)
		pull.MulVec(d.T(), &move)
		next.AddScaledVec(&bar, -alpha*beta, &pull)
		iteration.SetCol(column, append(next.RawVector().Data, nextLambda.RawVector().Data...))
	}
	var eigen mat.Eigen
	eigen.Factorize(iteration, mat.EigenNone)
	radius := 0.0
	for _, value := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(value))
	}
	return radius
}

func TestAWitnessGrowsByTheEigenvaluesOfItsMatrix(t *testing.T) {
	f := newFolder(t)
	printed := f.run(1, "probe", "afba", "--at", "1.9,1.3").stdout.String()
	text, _ := os.ReadFile(f.path("afba-witness.yaml"))
	var w witness
	if err := yaml.Unmarshal(text, &w); err != nil || !strings.Contains(printed, string(text)) {
		t.Fatal(err, printed)
	}
	p, steps := w.Problems[0], w.Algorithms[0]
	a, d := toDense(p.Loss.Matrix.Values), toDense(p.Constraint.Matrix.Values)
	squaredNorm := func(m *mat.Dense) float64 {
		var svd mat.SVD
		svd.Factorize(m, mat.SVDNone)
		return math.Pow(svd.Values(nil)[0], 2)
	}
	if gotA, gotS := steps.Alpha*squaredNorm(a), steps.Alpha*steps.Beta*squaredNorm(d); math.Abs(gotA-1.9) > 1e-9 || math.Abs(gotS-1.3) > 1e-9 {
		t.Errorf("the witness is at a = %g, s = %g", gotA, gotS)
	}
	rate, _ := strconv.ParseFloat(regexp.MustCompile(`factor of (\S+)`).FindStringSubmatch(printed)[1], 64)
	if radius := radiusOfAFBA(a, d, p.Penalty.Upper.Values, steps.Alpha, steps.Beta); radius < 1.001 || math.Abs(radius-rate) > 0.1*(radius-1) {
		t.Errorf("the spectral radius is %g, and the rate that it prints %g", radius, rate)
	}
	if r := f.json(0, "run afba-witness.yaml").Runs[0]; r.Status != results.Diverged {
		t.Errorf("the replay is %s", r.Status)
	}
}

// The limits are Li and Yan's 4/3, and for Condat–Vũ a/2 + 3s/4 = 1. The others come from the eigenvalues of 650 problems on a grid.
func TestProbeFindsTheKnownLimitsTo3Percent(t *testing.T) {
	f := newFolder(t)
	for _, c := range []struct {
		name     string
		a, limit float64
	}{
		{"condatvu", 1, 2.0 / 3}, {"condatvu", 1.99, 0.02 / 3}, {"pdfp", 1.99, 4.0 / 3}, {"afba", 0.5, 4.0 / 3}, {"pd3o", 1.9, 1.268}, {"afba", 1.99, 1.132},
	} {
		for status, share := range []float64{0.97, 1.03} {
			f.run(status, "probe", c.name, "--at", fmt.Sprintf("%g,%g", c.a, share*c.limit))
		}
	}
}

func TestProbeSaysWhatItHasShown(t *testing.T) {
	f := newFolder(t)
	f.says(&f.run(0, "probe", "balpa", "--at", "1.99,1e6").stdout, "s = αγ‖K‖²", "evidence, not proof")
	f.run(1, "probe", "balpa", "--at", "2.02,1")
	f.run(1, "probe", "admm", "--at", "0.1,2.5", "--set", "interval=1e9")
	f.plugin("pdbench-bold")
	f.says(&f.run(1, "probe", "./pdbench-bold", "--at", "1.9,1.3", "--out", "found").stdout, "that condition is false", "run found/bold-witness.yaml --plugin ./pdbench-bold")
	f.plugin("pdbench-panics")
	for line, says := range map[string]string{
		"balpa-plus --at 1,1": "two parameters, and it has 0", "tpus --at 1,1": "for networks", "afba --at 1": "two positive numbers",
		"afba --at 1,nan": "two positive numbers", "afba --axes alpha,rho": "alpha, beta", "afba --set rho=1": `cannot set "rho"`,
		"./pdbench-panics --at 1,1": "planted", "malitsky-pock --at 1,2 --axes t,shrink": "shrink must be below 1",
	} {
		f.says(&f.run(2, strings.Fields("probe "+line)...).stderr, says)
	}
}

func TestVerifyTakesSettingsAndWritesJSON(t *testing.T) {
	f := newFolder(t)
	var report struct {
		Passed     bool
		Summary    string
		Untried    []string `json:"untried_parameters"`
		Properties []struct {
			Name, Outcome  string
			Checked, Drawn int
		}
	}
	if err := json.Unmarshal(f.run(0, "verify", "afba[form=stacked]", "--set", "alpha=3", "--property", "fejer", "--format", "json").stdout.Bytes(), &report); err != nil {
		t.Fatal(err)
	}
	// α = 3 is outside the condition on most problems, which must be drawn again and not failed.
	if p := report.Properties[0]; !report.Passed || p.Outcome != "holds" || p.Checked < 150 || p.Drawn < 2*p.Checked || !strings.HasPrefix(report.Summary, "Passed in part") {
		t.Errorf("%+v", report)
	}
	for line, says := range map[string]string{
		"afba --set gamma=1": `cannot set "gamma"`, "afba --set alpha": "NAME=VALUE", "afba --set alpha=big": "finite number",
		"afba --set scale=all": "ruiz-pc", "balpa --set form=stacked": "cannot take the stacked form", "tpus --set boost=true": "decentralized",
		"acv --set boost=true": "history of its own", "afba --format xml": "text or json",
	} {
		f.says(&f.run(2, strings.Fields("verify "+line)...).stderr, says)
	}
}
