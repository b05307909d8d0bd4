package build

import (
	"os"
	"strings"

	"github.com/pdbench/pdbench/internal/input/suite"
	"github.com/pdbench/pdbench/internal/numeric/linalg"
)

// workVectors is about how many vectors of each length the reference, the judge and a plugin hold between them.
const workVectors = 40

// Memory is an estimate in bytes.
type Memory struct {
	Problem float64 // the data, and the reference's work on it
	Run     float64 // each plugin process
}

// processBytes is a plugin's size before it has a problem.
const processBytes = 40 << 20

func estimate(entries, n, rows float64) Memory {
	return Memory{8 * (entries + workVectors*(n+rows)), processBytes + 8*workVectors/2*(n+rows)}
}

// denseWork is the Gram matrix and the reference's factor, where those are dense.
func denseWork(n float64) float64 {
	if n > linalg.MaxDenseOrder {
		return 0
	}
	return 3 * n * n
}

// Estimate tells, without reading or allocating anything, about how much memory a problem takes.
func Estimate(spec suite.Spec, needs Needs) Memory {
	if memory := kinds[spec.Kind].memory; memory != nil {
		return memory(spec, needs)
	}
	return estimate(fileEntries(spec), 0, 0)
}

// fileEntries guesses from the files' sizes; the check is made again once the shapes are known.
func fileEntries(spec suite.Spec) float64 {
	paths, _ := Files(spec)
	bytes := 0.0
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			bytes += float64(info.Size())
			if strings.HasSuffix(path, ".gz") || strings.HasSuffix(path, ".bz2") {
				bytes += 9 * float64(info.Size())
			}
		}
	}
	return bytes / 4
}

// CheckMemory refuses a problem that cannot fit.
func CheckMemory(spec suite.Spec, needs Needs) error {
	m := Estimate(spec, needs)
	return tooLarge(spec.Place, m.Problem+m.Run)
}

// checkShape refuses a problem once its files have shown its size.
func (j *job) checkShape(entries, n, rows int) error {
	m := estimate(2*float64(entries), float64(n), float64(rows))
	return tooLarge(j.Place, m.Problem+m.Run)
}

// estimateImage is for a problem on operators, whose reference has ended before a plugin starts.
func estimateImage(pixels, rows float64) Memory {
	return Memory{8 * (10*pixels + rows), processBytes + 8*(6*pixels+8*rows)}
}

// checkImage is checkShape for one.
func (j *job) checkImage(pixels, rows int) error {
	m := estimateImage(float64(pixels), float64(rows))
	return tooLarge(j.Place, m.Problem+m.Run)
}
