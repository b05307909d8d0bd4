package pd3o

import (
	"math"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/internal/splitting"
)

// TPUS returns PD3O on a network, where agent i takes the step αᵢ = min(alpha, own/Lᵢ).
func TPUS() algorithm.Method {
	parent := Method()
	m := splitting.Decentralized(parent, "tpus", "TPUS")
	m.Params = []algorithm.Param{
		{Name: "alpha", Doc: "the largest primal step", Default: "1/min Lᵢ"},
		{Name: "own", Doc: "agent i steps by min(alpha, own/Lᵢ); 0 gives all agents alpha", Default: "1, or 0 if alpha is set"},
		parent.Params[1],
	}
	m.StepRule, m.Condition = "αᵢ = 1/Lᵢ, β = 0.99/(max αᵢ·‖K‖²)", "αᵢ < 2/Lᵢ, max αᵢ·β‖K‖² < 1"
	m.Steps = func(c algorithm.Constants, p algorithm.Params) {
		if _, set := p["alpha"]; !set && c.MinL > 0 {
			if own := p.Default("own", c.Alpha*c.L); own > 0 {
				p["alpha"] = own / c.MinL
			}
		}
		p.Default("own", 0)
		parent.Steps(c, p)
	}
	m.Converges = func(c algorithm.Constants, p algorithm.Params) bool {
		if p["own"] > 0 && p["own"] < c.MaxAlpha*c.L {
			c.MaxAlpha = math.Inf(1)
		}
		return parent.Converges(c, p)
	}
	m.Region = func(c algorithm.Constants, s, t float64) algorithm.Params {
		if c.MinL == 0 {
			return parent.Region(c, s, t)
		}
		own := c.AlphaAt(s) * c.L
		return algorithm.Params{"own": own, "alpha": own / c.MinL, "beta": t * c.MinL / (own * c.NormK2)}
	}
	m.Start = func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		if params["own"] > 0 {
			params["alpha"] = min(params["alpha"], params["own"]/p.Constants().OwnL)
		}
		return start(p, params, w)
	}
	return m
}
