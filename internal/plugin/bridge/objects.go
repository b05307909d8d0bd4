package bridge

import (
	"fmt"
	"strings"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/oracle"
)

// mostLate bounds the objects that steps may make, such as factors, since nothing tells when the interpreter has dropped one.
const mostLate = 16

// objects are what the interpreter holds by a number. 0 is the problem.
type objects struct {
	byHandle map[float64]any
	last     float64
	starting bool
	// late lists, for each call since start that has made objects, their handles. The oldest come first.
	late [][]float64
	// saddle is nil except during lyapunov.
	saddle *algorithm.Saddle
}

// begin drops the objects of the last start. Their handles are not used again.
func (o *objects) begin(p *oracle.Oracle) {
	o.byHandle, o.late, o.starting = map[float64]any{0: p}, nil, true
}

func (o *objects) started() { o.starting = false }

// add returns the handles of some new objects.
func (o *objects) add(made ...any) (handles []float64) {
	for _, object := range made {
		o.last++
		o.byHandle[o.last] = object
		handles = append(handles, o.last)
	}
	if !o.starting {
		o.late = append(o.late, handles)
	}
	if len(o.late) > mostLate {
		for _, handle := range o.late[0] {
			delete(o.byHandle, handle)
		}
		o.late = o.late[1:]
	}
	return handles
}

// request is a call of an oracle: the handle of its object, and then its arguments. Its methods panic on a mistake.
type request struct {
	message
	*objects
}

// answer turns a mistake into an error for the interpreter, which knows the author's line.
func (o *objects) answer(m message) (reply message) {
	defer func() {
		switch p := recover().(type) {
		case nil:
		case declined:
			reply = message{wordDecline, [][]float64{fromText(string(p))}}
		default:
			reply = message{wordError, [][]float64{fromText(m.word + ": " + withoutGoName(fmt.Sprint(p)))}}
		}
	}()
	serve, known := oracles[m.word]
	if !known {
		panic("there is no such oracle")
	}
	return message{wordOK, serve(request{m, o})}
}

// withoutGoName takes the name that Go has for the call off an oracle's complaint.
func withoutGoName(complaint string) string {
	if name, rest, _ := strings.Cut(complaint, " "); strings.HasPrefix(name, "Problem.") || strings.HasPrefix(name, "System.") {
		return "it " + rest
	}
	return complaint
}

// vector returns an argument, counted from 1.
func (r request) vector(i int) []float64 {
	if i >= len(r.parts) {
		panic("an argument is missing")
	}
	return r.parts[i]
}

func (r request) number(i int) float64 {
	v := r.vector(i)
	if len(v) != 1 {
		panic(fmt.Sprintf("argument %d has %d entries, and is to be one number", i, len(v)))
	}
	return v[0]
}

// whole returns an argument that is a whole number from 1 to most.
func (r request) whole(i, most int) int {
	value, ok := count(r.number(i), int64(most))
	if !ok || value == 0 {
		panic(fmt.Sprintf("argument %d is %g, and is to be a whole number from 1 to %d", i, r.number(i), most))
	}
	return value
}

func object[T any](r request) T {
	held, known := r.byHandle[r.number(0)]
	if !known {
		panic(fmt.Sprintf("its object is gone: one lasts until the next start, and of those made in steps only the last %d do", mostLate))
	}
	found, ok := held.(T)
	if !ok {
		panic("it is not a call of that object")
	}
	return found
}

func (r request) problem() *oracle.Oracle { return object[*oracle.Oracle](r) }
func (r request) newPrimal() []float64    { return make([]float64, r.problem().Form().Primal) }
func (r request) newDual() []float64      { return make([]float64, r.problem().Form().Dual) }

func (r request) star() *algorithm.Saddle {
	if r.saddle == nil {
		panic("only lyapunov knows a saddle point")
	}
	return r.saddle
}

func declineOn(err error) {
	if err != nil {
		panic(declined(err.Error()))
	}
}
