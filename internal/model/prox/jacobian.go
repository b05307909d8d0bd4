package prox

import "github.com/pdbench/pdbench/internal/numeric/linalg"

// Jacobian is a generalised derivative of a prox, by its eigenvalues, which lie in [0, 1].
// The rows of Vectors are orthonormal eigenvectors, and Diagonal is constant on
// each one's support: J = diag(Diagonal) + Σ (Values[k] − Diagonal[·]) qₖqₖᵀ.
type Jacobian struct {
	Diagonal []float64
	Vectors  *linalg.Sparse
	Values   []float64
}

// Jacobian differentiates Prox at v. It uses diagonal's storage.
func (f *Func) Jacobian(diagonal, v []float64, t float64, scale []float64) Jacobian {
	j := Jacobian{Diagonal: diagonal, Vectors: linalg.NewSparse(len(v))}
	if f.terms == nil {
		term{f, 0}.derive(&j, v, t, scale)
	}
	for _, each := range f.terms {
		each.derive(&j, v, t, scale)
	}
	return j
}

// derive fills in the term's part of j.
func (f term) derive(j *Jacobian, v []float64, t float64, scale []float64) {
	diagonal, v, scale := f.of(j.Diagonal), f.unshifted(f.of(v)), f.of(scale)
	if f.scalar != nil {
		for i, u := range v {
			_, diagonal[i] = f.scalar.prox(i, u, stepAt(t, scale, i)*f.WeightOf(i))
		}
		return
	}
	f.eachGroup(v, func(g int, members []int32, u []float64) {
		f.block.derive(u, stepAt(t, scale, int(members[0]))*f.WeightOf(g), func(q []float64, value float64) {
			norm := linalg.Norm(q)
			for k, i := range members {
				j.Vectors.Add(f.first+int(i), q[k]/norm)
			}
			j.Vectors.EndRow()
			j.Values = append(j.Values, value)
		})
		for k, i := range members {
			diagonal[i] = u[k]
		}
	})
}

// Map replaces each eigenvalue e by f(i, e), where i is an entry in its eigenvector's support.
// It returns the result as diag(diagonal) + Σ extra[k]·qₖqₖᵀ.
func (j Jacobian) Map(f func(i int, e float64) float64) (diagonal, extra []float64) {
	diagonal, extra = make([]float64, len(j.Diagonal)), make([]float64, len(j.Values))
	for i, e := range j.Diagonal {
		diagonal[i] = f(i, e)
	}
	for k, e := range j.Values {
		support, _ := j.Vectors.Row(k)
		extra[k] = f(int(support[0]), e) - diagonal[support[0]]
	}
	return diagonal, extra
}

// Apply overwrites v with its product with a matrix that Map returned.
func (j Jacobian) Apply(v, diagonal, extra []float64) {
	along := make([]float64, len(extra))
	j.Vectors.MulVec(along, v)
	for k := range along {
		along[k] *= extra[k]
	}
	for i := range v {
		v[i] *= diagonal[i]
	}
	j.Vectors.AddMulVecT(v, along)
}
