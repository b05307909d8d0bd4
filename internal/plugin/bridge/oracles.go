package bridge

import (
	"math"

	"github.com/pdbench/pdbench/framework/algorithm"
)

type results = [][]float64

// inPlace is a function that an oracle has returned.
type inPlace func(v []float64)

// rowBlock also knows the length of X.
type rowBlock struct {
	algorithm.RowBlock
	primal int
}

// into returns dst = oracle(v).
func into(dst []float64, oracle func(dst, v []float64), v []float64) results {
	oracle(dst, v)
	return results{dst}
}

// proxOf serves a prox, with one step or with one for each entry.
func proxOf(r request, plain func(dst, v []float64, t float64), diagonal func(dst, v, t []float64)) results {
	v, t := r.vector(1), r.vector(2)
	if len(t) == 1 {
		plain(v, v, t[0])
	} else {
		diagonal(v, v, t)
	}
	return results{v}
}

// oracles have the names of the Python SDK. Blocks and rows count from 1, as in Matlab, Julia and R.
var oracles = map[string]func(r request) results{
	"gradient":  func(r request) results { return into(r.newPrimal(), r.problem().Gradient, r.vector(1)) },
	"k":         func(r request) results { return into(r.newDual(), r.problem().K, r.vector(1)) },
	"kt":        func(r request) results { return into(r.newPrimal(), r.problem().KT, r.vector(1)) },
	"prox":      func(r request) results { return proxOf(r, r.problem().Prox, r.problem().DiagonalProx) },
	"dual_prox": func(r request) results { return proxOf(r, r.problem().DualProx, r.problem().DiagonalDualProx) },
	"step_size": func(r request) results { return results{{r.problem().StepSize(r.number(1))}} },
	"uniform":   func(r request) results { return results{{r.problem().Uniform()}} },
	"add_work": func(r request) results {
		r.problem().AddWork(r.number(1))
		return nil
	},

	"value": func(r request) results { return results{{r.problem().Value(r.vector(1))}} },
	"value_and_gradient": func(r request) results {
		gradient := r.newPrimal()
		value := r.problem().ValueAndGradient(gradient, r.vector(1))
		return results{{value}, gradient}
	},
	"hessian": func(r request) results { return into(r.newPrimal(), r.problem().Hessian, r.vector(1)) },
	"linear":  func(r request) results { return results{r.problem().Linear()} },

	"factor": func(r request) results {
		solve, err := r.problem().Factor(r.number(1), r.number(2))
		declineOn(err)
		return results{r.add(inPlace(solve))}
	},
	"loss_prox": func(r request) results {
		prox, err := r.problem().LossProx(r.number(1))
		declineOn(err)
		return results{r.add(inPlace(func(v []float64) { prox(v, v) }))}
	},
	"dual_system":   func(r request) results { return results{r.add(r.problem().DualSystem())} },
	"primal_system": func(r request) results { return results{r.add(r.problem().PrimalSystem())} },
	"system_factor": func(r request) results {
		declineOn(object[algorithm.System](r).Factor(r.vector(1), r.vector(2)))
		return nil
	},
	"system_solve": func(r request) results {
		object[algorithm.System](r).Solve(r.vector(1))
		return results{r.vector(1)}
	},
	"apply": func(r request) results {
		object[inPlace](r)(r.vector(1))
		return results{r.vector(1)}
	},

	"abs_sums": func(r request) results {
		rows, columns := r.problem().AbsSums()
		return results{rows, columns}
	},
	"pool_steps": func(r request) results {
		r.problem().PoolSteps(r.vector(1), r.vector(2))
		return results{r.vector(1), r.vector(2)}
	},
	"majorant":    func(r request) results { return results{r.problem().Majorant()} },
	"restraint":   func(r request) results { return results{r.problem().Restraint()} },
	"row_squares": func(r request) results { return results{r.problem().RowSquares(r.vector(1))} },
	"equilibrate": func(r request) results {
		scaled, scales := r.problem().Equilibrate()
		return results{r.add(scaled), scaled.RHS(), scales.X, scales.Lambda}
	},

	"block_count": func(r request) results { return results{{float64(r.problem().BlockCount())}} },
	"block_lipschitz": func(r request) results {
		return results{{r.problem().BlockL(r.whole(1, r.problem().BlockCount()) - 1)}}
	},
	"block_gradient": func(r request) results {
		gradient := r.newPrimal()
		r.problem().BlockGradient(gradient, r.vector(1), r.whole(2, r.problem().BlockCount())-1)
		return results{gradient}
	},
	"row_blocks": rowBlocks,
	"block_k": func(r request) results {
		block := object[rowBlock](r)
		return into(make([]float64, len(block.Rows())), block.K, r.vector(1))
	},
	"block_kt": func(r request) results {
		block := object[rowBlock](r)
		return into(make([]float64, block.primal), block.AddKT, r.vector(1))
	},
	"block_dual_prox": func(r request) results {
		object[rowBlock](r).DualProx(r.vector(1), r.vector(1), r.number(2))
		return results{r.vector(1)}
	},

	"primal_gap": func(r request) results { return results{{r.star().PrimalGap(r.vector(1))}} },
	"dual_gap":   func(r request) results { return results{{r.star().DualGap(r.vector(1))}} },
}

// rowBlocks answers with the handles, the squared norms, and then the rows of each block.
func rowBlocks(r request) results {
	var blocks []any
	var norms []float64
	var rows results
	for _, block := range r.problem().RowBlocks(r.whole(1, math.MaxInt32)) {
		blocks = append(blocks, rowBlock{block, r.problem().Form().Primal})
		norms = append(norms, block.NormK2())
		own := make([]float64, len(block.Rows()))
		for k, row := range block.Rows() {
			own[k] = float64(row + 1)
		}
		rows = append(rows, own)
	}
	return append(results{r.add(blocks...), norms}, rows...)
}
