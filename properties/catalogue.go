package properties

import (
	"cmp"
	"slices"

	"github.com/pdbench/pdbench/internal/plugin/gradient"
)

type property struct {
	name, claim string
	// cost divides the number of checks, for a property that takes many steps or new processes. brief divides its steps.
	cost, brief int
	test        func(*probe)
	// excuse says why it does not apply to a method, where the description alone shows that.
	excuse func(*verifier) string
	// theorem marks what only a method's own declarations can show.
	theorem bool
}

var catalogue = []property{
	{name: "steps", claim: "its own steps meet its own condition", cost: 2, test: stepsMeetCondition, excuse: either(stepwise, withoutCondition)},
	{name: "saddle", claim: "a saddle point is a fixed point", cost: 1, test: saddleIsFixed, excuse: stepwise},
	{name: "fixed", claim: "a fixed point is a saddle point", cost: 5, test: fixedIsSaddle, excuse: stepwise},
	{name: "fejer", claim: "its distance to a saddle point never grows", cost: 1, test: fejerMonotone, excuse: unmoved, theorem: true},
	{name: "lyapunov", claim: "its Lyapunov function never grows", cost: 1, test: lyapunovFalls, excuse: unmoved, theorem: true},
	{name: "decrease", claim: "each step gains what it says", cost: 2, test: decreasesEnough, excuse: unmoved, theorem: true},
	{name: "twin", claim: "it takes the same steps as a built-in", cost: 2, test: matchesTwin, excuse: either(unmoved, withoutTwin), theorem: true},
	{name: "convergence", claim: "it converges on well-scaled problems", cost: 1, test: converges, excuse: stepwise},
	{name: "bounded", claim: "it settles at any scale and any steps", cost: 1, test: staysBounded, excuse: either(stepwise, notConverging)},
	{name: "rate", claim: "its error falls at the rate that it says", cost: 10, brief: 4, test: meetsRate, excuse: either(unmoved, withoutRate, notConverging), theorem: true},
	estimatorProperty(gradient.SAGA, 5),
	estimatorProperty(gradient.LSVRG, 10),
	estimatorProperty(gradient.SGD, 20),
	{name: "shell", claim: "a restart from its state repeats its steps", cost: 10, test: hasNoHistory, excuse: either(stepwise, withoutShell)},
	{name: "halpern", claim: "its reflection keeps Halpern's bound", cost: 10, test: keepsHalpernBound, excuse: either(stepwise, withoutShell), theorem: true},
	{name: "determinism", claim: "two processes give the same iterates", cost: 70, test: deterministic, excuse: stepwise},
	{name: "restart", claim: "an earlier run leaves no state behind", cost: 70, test: leavesNoState, excuse: stepwise},
	{name: "batching", claim: "n steps at once equal n single steps", cost: 5, test: batchesAgree, excuse: stepwise},
	{name: "locality", claim: "data travels one hop in a round", cost: 4, test: local, excuse: either(stepwise, onOneMachine)},
	{name: "solution", claim: "as a whole solver it returns a solution", cost: 4, test: returnsSolution, excuse: notWhole},
}

func estimatorProperty(estimator string, cost int) property {
	return property{name: estimator, claim: "it converges with gradient=" + estimator, cost: cost, brief: 2, test: convergesWith(estimator),
		excuse: either(stepwise, notConverging, func(v *verifier) string {
			switch chosen := v.options["gradient"]; {
			case v.description.GetFullGradientOnly():
				return foreign("it takes only the full gradient")
			case chosen != "" && chosen != estimator:
				return foreign("the gradient is set to " + chosen)
			case v.help.Moves() || v.help.Diagonal:
				return foreign("these options need the full gradient")
			}
			return ""
		})}
}

// foreignMark begins the excuse of a property that is not for this kind of method, and so is not missed.
const foreignMark = "\x00"

func foreign(reason string) string { return foreignMark + reason }

func either(excuses ...func(*verifier) string) func(*verifier) string {
	return func(v *verifier) string {
		for _, excuse := range excuses {
			if reason := excuse(v); reason != "" {
				return reason
			}
		}
		return ""
	}
}

func when(applies bool, reason string) string {
	if applies {
		return reason
	}
	return ""
}

func none(*verifier) string { return "" }

func stepwise(v *verifier) string {
	return when(v.description.GetWholeSolver(), foreign("it is a whole solver, and takes no steps"))
}

func notWhole(v *verifier) string {
	return when(!v.description.GetWholeSolver(), foreign("it is not a whole solver"))
}

func onOneMachine(v *verifier) string {
	return when(!v.description.GetNetwork(), foreign("it is not for networks"))
}

func unmoved(v *verifier) string {
	return cmp.Or(stepwise(v), when(v.help.Moves(), foreign("its theorems are about its own steps, which the shell moves")))
}

// notConverging spares the long runs that could only fail again.
func notConverging(v *verifier) string {
	return when(slices.Contains(v.failed, "convergence"), "not tested, since convergence has failed")
}

func withoutCondition(v *verifier) string {
	return when(v.description.GetCondition() == "", "it states no condition; declare Condition and Converges")
}

func withoutTwin(v *verifier) string {
	form := v.description.GetSameAsForm()
	return cmp.Or(when(v.description.GetSameAs() == "", "it names none; declare SameAs"),
		when(form != "" && !slices.Contains(v.forms, form), foreign("the claim is for the "+form+" form")))
}

func withoutRate(v *verifier) string {
	return when(v.description.GetRate().GetPower() <= 0, "it states none; declare Rate")
}

func withoutShell(v *verifier) string {
	return cmp.Or(when(v.description.GetNetwork(), foreign("the shell is not for networks")),
		when(!v.description.GetTakesShell(), "its SDK is too old for the shell"))
}
