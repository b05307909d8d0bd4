package graph

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

func TestWeightsAreSymmetricAndStochastic(t *testing.T) {
	for _, topology := range Topologies {
		for n := 2; n < 20; n++ {
			u, err := Metropolis(n, Edges(topology, n, rand.New(rand.NewPCG(1, uint64(n)))))
			if err != nil {
				t.Fatal(topology, n, err)
			}
			m := mat.NewDense(n, n, linalg.ToDense(u).Data)
			for i := range n {
				if math.Abs(floats.Sum(m.RawRowView(i))-1) > 1e-14 || mat.Min(m) < 0 || !mat.Equal(m, m.T()) {
					t.Fatalf("%s on %d agents:\n%v", topology, n, mat.Formatted(m))
				}
			}
		}
	}
}

func TestSpectralGapOfARing(t *testing.T) {
	for _, n := range []int{10, 1000} {
		u, _ := Metropolis(n, Edges("ring", n, nil))
		if got, want := SpectralGap(u), 2*(1-math.Cos(2*math.Pi/float64(n)))/3; math.Abs(got-want) > 1e-6*want {
			t.Errorf("%d agents: %g, want %g", n, got, want)
		}
	}
}

// An even ring's eigenvalues are (1 + 2cos(2πk/n))/3.
func TestExtremeEigenvaluesOfARing(t *testing.T) {
	for _, n := range []int{10, 300} {
		u, _ := Metropolis(n, Edges("ring", n, nil))
		least, second := Extremes(u)
		for _, slack := range []float64{-1.0/3 - least, second - (1+2*math.Cos(2*math.Pi/float64(n)))/3} {
			if slack < -1e-14 || slack > 1e-8 {
				t.Errorf("%d agents: %v and %v", n, least, second)
			}
		}
	}
}

func TestDisconnectedGraphIsRefused(t *testing.T) {
	if _, err := Metropolis(4, []Edge{{0, 1}, {2, 3}}); err == nil || !strings.Contains(err.Error(), "disconnected") {
		t.Error(err)
	}
}
