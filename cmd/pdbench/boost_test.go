package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pdbench/pdbench/internal/output/results"
	"github.com/pdbench/pdbench/internal/testkit/testenv"
)

func TestBoostedBALPATakesFewEpochsOnEveryGeneralizedLasso(t *testing.T) {
	doc := newFolder(t).json(0, "run -a balpa[boost=true] --set design=unit,raw --set norm=1e-3,1,1e3,1e9 --set cond=1,1e6 --seeds 1")
	for _, r := range doc.Runs {
		if r.Status != results.Converged || r.Epochs > 20 {
			t.Errorf("%s after %g epochs on %v", r.Status, r.Epochs, problemOf(doc, r).Params)
		}
	}
}

// Each takes a few hundred steps; the limit leaves room for another processor's rounding.
func TestBoostedBALPASolvesASampleOfPrograms(t *testing.T) {
	f, text := newFolder(t), "stop: {metric: gap, max_iterations: 5000}\nproblems:\n"
	for _, name := range strings.Fields("netlib/lotfi.mps.gz netlib/fit1p.mps.gz netlib/forplan.mps.gz maros-meszaros/QSHARE2B.mat maros-meszaros/KSIP.mat") {
		text += fmt.Sprintf("  - {kind: qps, path: %q}\n", testenv.Data(t, "programs/"+name))
	}
	f.write("s.yaml", text)
	doc := f.json(0, "run s.yaml -a balpa[boost=true]")
	for _, r := range doc.Runs {
		if r.Status != results.Converged || r.Params["form"] != "split" {
			t.Errorf("%s in the %v form on %v", r.Status, r.Params["form"], problemOf(doc, r).Params["path"])
		}
	}
}

func TestBoostSolvesEveryPenaltyInItsOwnUnits(t *testing.T) {
	f := newFolder(t)
	f.write("s.yaml", `problems:
  - kind: files
    loss: {matrix: {values: [[1000, 0.2, 0, 1], [2000, -0.1, 0.003, 0], [0, 0.3, 0.001, 2], [500, 0, -0.002, 1], [0, 0.1, 0, -3]]}, target: {values: [1, -2, 3, 1, 0]}, ridge: 1e-6}
    penalty: {type: [l1, elastic-net, huber, hinge, nonneg, l2, linf, simplex, l1-ball, l2-ball], weight: 0.1}
algorithms: [{name: [balpa, afba], boost: true, form: [lifted, split]}]
stop: {max_iterations: 20000, tol: 1e-5, metric: gap}
`)
	doc := f.json(0, "run s.yaml")
	for _, r := range doc.Runs {
		// A penalty on groups ties the scales of its variables, which only BALPA's solve in the lifted form gets round.
		separable := slices.Contains([]any{"l1", "elastic-net", "huber", "hinge", "nonneg"}, problemOf(doc, r).Params["penalty.type"])
		tied := (r.Params["form"] == "split" || r.Algorithm != "balpa") && !separable
		if r.Status != results.Converged && !tied || r.Suspect || r.Status == results.Diverged {
			t.Errorf("%s: %s %s on %v", r.Label, r.Status, r.Message, problemOf(doc, r).Params["penalty.type"])
		}
	}
}

func TestWhatCannotTakeAnOptionSaysWhy(t *testing.T) {
	f := newFolder(t)
	for algorithm, reason := range map[string]string{
		"acv[boost=true]":                           "history of its own",
		"balpa[boost=true,gradient=saga]":           "stochastic gradient",
		"afba[reweight=true,beta=0.1]":              "reweight chooses beta itself",
		"balpa-plus[reweight=true]":                 "declares none",
		"afba[scale=ruiz,steps=paper]":              "the paper's steps",
		"pdhg[form=split]":                          "cannot take the split form",
		"s-balpa[scale=auto]":                       "",
		"balpa[boost=true,solver=cg]":               "",
		"afba[boost=true,reweight=false,alpha=0.5]": "",
	} {
		r := f.json(0, small+"-a "+algorithm).Runs[0]
		if reason == "" && r.Status != results.Converged || reason != "" && (r.Status != results.Unsupported || !strings.Contains(r.Message, reason)) {
			t.Errorf("%s: %s: %s", algorithm, r.Status, r.Message)
		}
	}
	r := f.json(0, "run network --set topology=ring --set norm=1 --seeds 1 -a balpa-dist[boost=true]").Runs[0]
	if r.Status != results.Unsupported || !strings.Contains(r.Message, "decentralized") {
		t.Errorf("%s: %s", r.Status, r.Message)
	}
	f.says(&f.run(2, strings.Fields(small+"-a afba[diagonal=true]")...).stderr, "diagonal needs an algorithm with a diagonal primal step")
}

func TestScalingIsCharged(t *testing.T) {
	doc := newFolder(t).json(0, small+"-a afba[scale=[none,ruiz]] --tol 0 --max-iterations 3")
	plain, scaled := doc.Runs[0], doc.Runs[1]
	if plain.Counts.OwnWork != 0 || scaled.Counts.OwnWork == 0 || workOf(scaled) != workOf(plain)+scaled.Counts.OwnWork {
		t.Errorf("the work is %g without scaling, and %g with it, of which %g is its own", workOf(plain), workOf(scaled), scaled.Counts.OwnWork)
	}
}

// checkBoost holds a scaffolded plugin to AFBA. Mixing amplifies rounding, so long runs agree only roughly.
func (f *folder) checkBoost(name string) {
	f.write("boost.yaml", `problems: [{kind: genlasso, n: 50, cond: 1e4}, {kind: program, n: 20, equalities: 5, inequalities: 5}, {kind: tv, n: 30}]`)
	doc := f.json(0, fmt.Sprintf("run boost.yaml --plugin %s/pdbench-%[1]s -a afba[boost=[false,true]],%[1]s[boost=true]", name))
	for runs := range slices.Chunk(doc.Runs, 3) {
		plain, boosted, own := runs[0], runs[1], runs[2]
		if own.Status != results.Converged || math.Abs(math.Log(workOf(own)/workOf(boosted))) > 0.4 || own.Epochs > plain.Epochs/2 {
			f.Errorf("%s %s after %g epochs, where AFBA takes %g, and %g without boost", name, own.Status, own.Epochs, boosted.Epochs, plain.Epochs)
		}
	}
}

func TestAblationShowsWhatEachOptionGave(t *testing.T) {
	f := newFolder(t)
	c := f.run(0, strings.Fields(small+"-a afba[scale=[none,ruiz],accelerate=[none,anderson]]")...)
	f.says(&c.stdout, "What each option gave", "│ scale=ruiz │", "│ accelerate=anderson (ruiz) │")
}
