package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// BenchmarkGramBesideItsLimit gives the rate of AᵀA as a share of that of the bare multiplications, on data that never leave the first cache.
func BenchmarkGramBesideItsLimit(b *testing.B) {
	const rows, n, depth, tiles = 768, 2000, 128, 1 << 18
	r := rand.New(rand.NewPCG(1, 1))
	a, gram := strided(r, rows, n), strided(r, n, n)
	rate := func(operations int, work func()) float64 {
		began := time.Now()
		work()
		return float64(operations) / time.Since(began).Seconds() / 1e9
	}
	bare := func(int) {
		strip, tile := slices.Repeat([]float64{1}, depth*active.width), make([]float64, active.rows*active.width)
		for range tiles {
			active.tile(depth, &strip[0], &strip[0], &tile[0], active.width, 1)
		}
	}
	var limits, shares []float64
	for b.Loop() {
		limit := rate(threads*tiles*2*depth*active.rows*active.width, func() { Parallel(threads, bare) })
		limits = append(limits, limit)
		shares = append(shares, rate(rows*n*n, func() { AddGram(gram, 1, a, false) })/limit)
	}
	median := func(v []float64) float64 { return slices.Sorted(slices.Values(v))[len(v)/2] }
	b.ReportMetric(median(limits), "limit-GFLOP/s")
	b.ReportMetric(median(shares), "of-limit")
}
