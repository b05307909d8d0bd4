// Package algorithm is the step interface: all that a plugin's author needs.
//
// A plugin is a [Method]. Its Start returns a [Stepper], whose Step advances a
// [State] by one iteration through the counted oracles of a [Problem].
// Package serve turns a Method into an executable.
//
// Most methods need no more. The others assert their Problem to [Values], [Quadratic], [Blocks],
// [Random], [Diagonal], [Curvature] or [Meter], all of which it implements.
package algorithm

// Form is a way to write min f(x) + r(Bx) subject to Dx = d as min F(X) + R(X) + H(KX).
type Form string

// The forms.
const (
	// Lifted has X = (x, y), K = [D 0; B −I], R = r(y), and H the indicator of (d, 0).
	Lifted Form = "lifted"
	// Stacked has X = x, K = [D; B], R = 0, and H the indicator of d followed by r.
	Stacked Form = "stacked"
	// Direct needs B = I. It has X = x, K = D, R = r, and H the indicator of d. A method that takes it
	// also takes the option form=split, which it sees as this form of a problem with more variables.
	Direct Form = "direct"
	// Mixed is Stacked, but with the first term on x itself, such as a box, in R. It is for a method that takes any R and any H together.
	Mixed Form = "mixed"
)

// Params holds an algorithm's numeric parameters by name.
type Params map[string]float64

// Default sets a parameter unless it is set, and returns its value.
func (p Params) Default(name string, value float64) float64 {
	if _, ok := p[name]; !ok {
		p[name] = value
	}
	return p[name]
}

// Param documents a parameter. Default is text, such as "1/L".
type Param struct {
	Name, Doc, Default string
}

// Alias is another name for the same iteration.
type Alias struct {
	Name, Title, Citation string
	// Note says why it is the same.
	Note string
	// Form, if set, is the only form in which the name applies.
	Form Form
}

// Need is something that the host must prepare or check before a method starts.
type Need string

// The needs.
const (
	// NeedConvexity has Constants.Mu set.
	NeedConvexity Need = "convexity"
	// NeedBlocks keeps the rows of data that Blocks.BlockGradient reads. A problem without them is unsupported.
	NeedBlocks Need = "blocks"
	// NeedMixing has Constants.MixingMin and MixingSecond set.
	NeedMixing Need = "mixing"
	// NeedQuadratic makes a problem unsupported unless f is quadratic.
	NeedQuadratic Need = "quadratic"
	// NeedLossProx says that F enters through Problem.LossProx. A loss on an operator that makes this dear, such as a scan, becomes a term of the penalty instead.
	NeedLossProx Need = "loss_prox"
)

// Method describes an algorithm and starts it. Name is required, and Start or Solve. Fields may be added, so name those that you set.
type Method struct {
	// Name is what users type: lower-case letters, digits, dashes and underscores.
	Name string
	// Title is the name in tables; it defaults to Name.
	Title             string
	Summary, Citation string
	Aliases           []Alias
	Params            []Param
	// StepRule and Condition say in words what Steps and Converges do.
	StepRule, Condition string

	// Forms lists the forms that it takes, the default first. None means Lifted alone.
	Forms []Form
	// Network marks a decentralized algorithm: Start is called once for each agent.
	Network bool
	// Proved lists the stochastic estimators ("sgd", "saga", "lsvrg") that a
	// theorem covers. The others run too, and are marked in the results.
	Proved []string
	// FullGradientOnly declines every stochastic estimator.
	FullGradientOnly bool
	// Factors says that it calls Problem.Factor, and so takes the options solver and solver_tol.
	Factors bool
	// DiagonalSteps says that it can take a primal step for each entry from [Curvature], and so takes the option diagonal.
	DiagonalSteps bool
	// Reusable promises that a run changes no package-level variable, so that one process may serve many short runs. verify tests that.
	Reusable bool
	Needs    []Need

	// Steps fills in, with [Params.Default], the parameters that the user left open.
	Steps func(c Constants, p Params)
	// PaperSteps does the same under the policy "paper". Without it, Steps is used.
	PaperSteps func(c Constants, p Params)
	// Converges reports whether p meets the convergence condition. Steps that do not still run, with a warning.
	Converges func(c Constants, p Params) bool
	// Region maps the open unit square onto the convergence region, for tuning and for
	// verify: s is the share of the primal step's range, and t of what that leaves the dual step.
	Region func(c Constants, s, t float64) Params

	// Rate, SameAs and Ranges are for verify alone.
	Rate   Rate
	SameAs Twin
	Ranges []Range

	// Start prepares to iterate on w, which holds the start point. Its time is
	// reported as set-up. An error declines the run, and is shown as the reason.
	Start func(p Problem, params Params, w State) (Stepper, error)
	// Solve, in place of Start, makes it a whole solver, which is compared by time alone. It runs until its
	// own test at tol is met, and leaves its point in w. An error says why it gave up short of that.
	Solve func(p Problem, params Params, tol float64, w State) error
}

// State is the iterate. Its slices belong to pdbench, which reads them after each step: write into them.
type State struct {
	X, Lambda []float64
	// Mu is an agent's multiplier for consensus, as long as x. The agents' sum
	// to zero at the start, and must stay so. It is nil except on a network.
	Mu []float64
}

// Stepper is a running algorithm.
type Stepper interface {
	// Step takes one iteration.
	Step()
}

// Reporter is a Stepper that is judged at a point other than its state, such as an average.
type Reporter interface {
	// Report returns that point, in the state's shape. It is called after each step, and timed with it.
	Report() State
}

// Watcher is a Stepper with numbers of its own for the trace and the report, such as a step size.
type Watcher interface {
	// Watch is called once. The numbers are read after each step, and on a network averaged over the agents.
	// A trace keeps few of the steps, so count events up rather than flag them. Names are spelt like a Method's.
	Watch() map[string]*float64
}

// Fejer is a Stepper whose distance to every saddle point never grows. verify tests that.
type Fejer interface {
	// Distance returns the squared norm of d, which must be a positive definite
	// quadratic form. An agent returns its share of the sum.
	Distance(d Difference) float64
}

// Transformer is a Fejer whose distance is in variables of its own.
type Transformer interface {
	// Variables overwrites w, a copy of some state, with those variables.
	Variables(w State)
}

// Difference is one state, or its variables, minus another.
type Difference struct {
	State
	// MuNorm2 is an agent's share of μᵀ((I − U)/2)⁺μ, the squared length of the
	// multiplier that Mu stands for. No agent could compute it alone.
	MuNorm2 float64
}
