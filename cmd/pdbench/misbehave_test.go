package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"time"

	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/guest"
	"github.com/pdbench/pdbench/internal/plugin/pb"
	"github.com/pdbench/pdbench/plugins/afba"
)

// misbehave serves AFBA with the named fault, when the test binary is started as pdbench-NAME.
func misbehave(name string) {
	if entrant, ok := entrants[name]; ok {
		guest.Serve(entrant)
	}
	m := afba.Method()
	start := m.Start
	m.Name, m.Title, m.Aliases = name, name, nil
	m.Start = func(p algorithm.Problem, params algorithm.Params, w algorithm.State) (algorithm.Stepper, error) {
		inner, err := start(p, params, w)
		return &troubled{inner, w, name, 0}, err
	}
	if name == "balpa" || name == "namesakes" {
		m = withNamesakes(m)
	}
	if name == "bold" { // the rectangle that holds for PDFP
		m.Converges = func(c algorithm.Constants, p algorithm.Params) bool {
			return p["alpha"] < c.MaxAlpha && p["alpha"]*p["beta"]*c.NormK2 < 4.0/3
		}
	}
	m.Reusable = name == "reusable"
	if name == "chatty" {
		fmt.Println("hello")
	}
	if name == "short" {
		guest.ServeRaw(short{guest.New(m)})
	}
	guest.Serve(m)
}

// allSteps would pass from one run to the next in a process that served both.
var allSteps int

type troubled struct {
	algorithm.Stepper
	w     algorithm.State
	fault string
	steps int
}

func (t *troubled) Step() {
	t.Stepper.Step()
	t.steps++
	allSteps++
	if (t.fault == "remembers" || t.fault == "reusable") && allSteps > t.steps {
		os.Exit(9)
	}
	if t.steps != 3 {
		return
	}
	fmt.Fprintln(os.Stderr, "last words of", t.fault)
	switch t.fault {
	case "panics":
		panic("planted")
	case "exits":
		os.Exit(7)
	case "nan":
		t.w.X[0] = math.NaN()
	case "floods":
		for range 3000 {
			fmt.Fprint(os.Stderr, strings.Repeat("x", 1<<16))
		}
		os.Exit(1)
	case "waits": // within one step, for as long as the file `hold` exists
		_ = os.WriteFile("held", []byte(fmt.Sprint(os.Getpid())), 0o600)
		for _, err := os.Stat("hold"); err == nil; _, err = os.Stat("hold") {
			time.Sleep(5 * time.Millisecond)
		}
	case "hangs", "stops":
		freeze(t.fault == "stops")
		time.Sleep(time.Hour)
	}
}

type short struct{ *guest.Server }

func (s short) Step(ctx context.Context, request *pb.StepRequest) (*pb.StepReply, error) {
	request.Buffer = nil
	reply, err := s.Server.Step(ctx, request)
	reply.Primal = reply.GetPrimal()[8:]
	return reply, err
}
