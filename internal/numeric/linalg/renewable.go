package linalg

// Renewable factorises Systems that differ only in their diagonals, scales and weights, under the ordering of the first.
// Its zero value is ready for use.
type Renewable struct {
	Factor
	planned bool
	sparse  *LDL
}

// Renew factorises s. After an error the factor must not be used.
func (r *Renewable) Renew(s System) (err error) {
	s.keepZeros = true
	if !r.planned {
		p, err := s.plan()
		if err != nil {
			return err
		}
		if p.analysis != nil {
			r.sparse = p.analysis.NewLDL()
		}
	} else if r.sparse != nil {
		r.sparse.matrix, err = s.assembleSparse()
		if err != nil {
			return err
		}
	}
	r.planned = true
	if r.sparse == nil {
		r.Factor, err = s.factorDense(0)
		return err
	}
	r.Factor = r.sparse
	return s.factorSparse(r.sparse)
}

// smallAssembly is the work up to which it costs nothing to look for a sparse factor.
const smallAssembly = 1e5

// Multiplications counts those of forming and factorising the System, and of one solve, from its pattern alone.
// They are those of the sparse factor wherever there is one, though the dense kernels may be quicker.
func (s System) Multiplications() (factor, solve float64) {
	n, assembly := float64(len(s.Diagonal)), s.assemblyWork()
	factor = assembly / 2 // one triangle
	var analysis *Analysis
	if assembly <= max(min(n*n/4, maxSparseWork/10), smallAssembly) {
		if m, err := s.assembleSparse(); err == nil {
			analysis, _ = Analyse(m, Order(m)) // past its limits the count is that of a dense factor
		}
	}
	if analysis == nil {
		return factor + n*(n-1)*(n+4)/6, n * n
	}
	for _, count := range analysis.count {
		factor += float64(count) * float64(count+3) / 2
	}
	return factor, 2*analysis.Fill + n
}
