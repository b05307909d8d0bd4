package splitting

import "github.com/pdbench/pdbench/framework/algorithm"

// Paper is the citation of BALPA.
const Paper = "Guo, Cao, Shi and Yang, BALPA"

// The paper's steps on a network.
const (
	NetworkAlpha = 0.25
	networkBeta  = 0.01
)

// AllForms is for algorithms that take any H.
func AllForms() []algorithm.Form {
	return []algorithm.Form{algorithm.Lifted, algorithm.Stacked, algorithm.Direct}
}

// PrimalOK reports whether α is within its range.
func PrimalOK(c algorithm.Constants, p algorithm.Params) bool {
	return p["alpha"] > 0 && p["alpha"] < c.MaxAlpha
}

// Rule is the steps of a family that converges if αβ‖K‖² + Coupling·αL/2 < 1.
type Rule struct {
	Coupling float64
	// Share is how much of that room β takes by default.
	Share float64
	// PaperShare scales the paper's α for the generalized lasso.
	PaperShare            float64
	Beta, Step, Condition string
}

// Separate is the rule of AFBA, PDFP and PD3O.
func Separate() Rule {
	return Rule{0, 0.99, 1, "0.99/(α‖K‖²)", "α = 1/L, β = 0.99/(α‖K‖²)", "α < 2/L, αβ‖K‖² < 1"}
}

// Coupled is Condat–Vũ's rule.
func Coupled() Rule {
	return Rule{1, 0.98, 1, "0.98(1 − αL/2)/(α‖K‖²)", "α = 1/L, β = 0.49/(α‖K‖²)", "αβ‖K‖² + αL/2 < 1"}
}

// largestBeta is where the condition ends for this α.
func (r Rule) largestBeta(c algorithm.Constants, alpha float64) float64 {
	return (1 - r.Coupling*alpha*c.L/2) / (alpha * c.NormK2)
}

// Apply gives m the rule's parameters, steps and condition.
func (r Rule) Apply(m algorithm.Method) algorithm.Method {
	m.Params = []algorithm.Param{{Name: "alpha", Doc: "primal step", Default: "1/L"}, {Name: "beta", Doc: "dual step", Default: r.Beta}}
	m.StepRule, m.Condition = r.Step, r.Condition
	m.Steps = func(c algorithm.Constants, p algorithm.Params) {
		alpha := p.Default("alpha", c.Alpha)
		beta := r.Share * r.largestBeta(c, alpha)
		if beta <= 0 { // the user's α leaves no room; the run goes on, with its warning
			beta = r.Share / 2 / (alpha * c.NormK2)
		}
		p.Default("beta", beta)
	}
	m.PaperSteps = func(c algorithm.Constants, p algorithm.Params) {
		if c.Network {
			p.Default("alpha", NetworkAlpha)
			p.Default("beta", networkBeta)
			return
		}
		p.Default("alpha", r.PaperShare/(p.Default("beta", 1/c.Norm)*c.NormK2+c.MeanBlockL))
	}
	m.Converges = func(c algorithm.Constants, p algorithm.Params) bool {
		return PrimalOK(c, p) && p["beta"] > 0 && p["beta"] < r.largestBeta(c, p["alpha"])
	}
	m.Region = func(c algorithm.Constants, s, t float64) algorithm.Params {
		alpha := c.AlphaAt(s)
		return algorithm.Params{"alpha": alpha, "beta": t * r.largestBeta(c, alpha)}
	}
	return m
}

// Decentralized returns parent as an algorithm for networks, on the K that includes consensus.
func Decentralized(parent algorithm.Method, name, title string) algorithm.Method {
	m := parent
	m.Name, m.Title, m.Network, m.Aliases, m.Proved = name, title, true, nil, nil
	m.Summary, m.Forms = parent.Title+" on a network; derived here from its single-machine form", AllForms()[:2]
	return m
}
