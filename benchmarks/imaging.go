package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"

	"github.com/pdbench/pdbench/internal/numeric/linalg"
	"github.com/pdbench/pdbench/internal/numeric/operator"
	"github.com/pdbench/pdbench/internal/numeric/transform"
	"github.com/pdbench/pdbench/internal/output/report"
)

const denoising = "{algorithms: {name: condatvu, form: %s}, problems: {kind: tv, signal: image, n: 512, weight: 0.1}, stop: {tol: 1e-4, max_iterations: 300}}"

// imaging races whole iterations through a plugin, and the operators alone, against numpy and scipy.
func (b *measurement) imaging() error {
	race := func(work string, ours side, peerName string, n, taps int) error {
		p, err := startPeer("image", peerName, strconv.Itoa(n), strconv.Itoa(taps))
		if err != nil {
			return err
		}
		defer p.close()
		return b.race(work, ours, p.time, nil)
	}
	for _, forms := range [][2]string{{"stacked", "stacked"}, {"lifted", "lifted"}, {"lifted", "stacked"}} {
		iteration := func() (float64, error) {
			_, doc, err := b.document(fmt.Sprintf(denoising, forms[0]))
			if err != nil {
				return 0, err
			}
			return doc.Runs[0].SolveSeconds / float64(doc.Runs[0].Iterations), nil
		}
		if err := race(fmt.Sprintf("Condat–Vũ on 512², %s, against %s", forms[0], forms[1]), iteration, forms[1], 512, 0); err != nil {
			return err
		}
	}
	for _, c := range []struct {
		name    string
		n, taps int
	}{{"cosine", 512, 0}, {"cosine", 2048, 0}, {"cosine", 509, 0}, {"hartley", 512, 0}, {"blur", 512, 5}, {"blur", 512, 11}, {"blur", 512, 31}} {
		x, y := uniform(c.n*c.n), make([]float64, c.n*c.n)
		work, apply := fmt.Sprintf("%s, %d²", c.name, c.n), transform.Cosine(c.n, c.n).Forward
		switch c.name {
		case "hartley":
			apply = transform.Hartley(c.n, c.n).Forward
		case "blur":
			spec := operator.NewSpec(c.name, operator.Shape{Height: c.n, Width: c.n})
			spec.Arrays["kernel"] = linalg.NewDense(c.taps, c.taps, uniform(c.taps*c.taps))
			a, err := operator.New(spec)
			if err != nil {
				return err
			}
			work, apply = fmt.Sprintf("%s, by %d²", work, c.taps), a.MulVec
		}
		if err := race(work, repeated(func() { apply(y, x) }, nil), c.name, c.n, c.taps); err != nil {
			return err
		}
	}
	return nil
}

func uniform(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rand.Float64()
	}
	return v
}

// pixels shows how time and memory grow with an image.
func (b *measurement) pixels() error {
	t := report.Table{Title: "Denoising in a box: one cold run of each", Head: [][]string{{"problem"}, {"whole run, s"}, {"one iteration, ms"}, {"peak MB"}}}
	for _, name := range []string{"condatvu", "balpa"} {
		for _, n := range []int{512, 1024, 2048} {
			text := fmt.Sprintf("{algorithms: %s, problems: {kind: imaging, n: %d}, stop: {tol: 0, max_iterations: 100}}", name, n)
			row, err := b.watch(fmt.Sprintf("%s, %d²", name, n), text)
			if err != nil {
				return err
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t.WriteText(os.Stdout)
}
