// Package builtin lists the algorithms that the pdbench binary carries.
package builtin

import (
	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/plugins/acv"
	"github.com/pdbench/pdbench/plugins/adapdm"
	"github.com/pdbench/pdbench/plugins/admm"
	"github.com/pdbench/pdbench/plugins/afba"
	"github.com/pdbench/pdbench/plugins/balpa"
	"github.com/pdbench/pdbench/plugins/balpaplus"
	"github.com/pdbench/pdbench/plugins/condatvu"
	"github.com/pdbench/pdbench/plugins/disa"
	"github.com/pdbench/pdbench/plugins/ladmm"
	"github.com/pdbench/pdbench/plugins/malitskypock"
	"github.com/pdbench/pdbench/plugins/pd3o"
	"github.com/pdbench/pdbench/plugins/pdfp"
	"github.com/pdbench/pdbench/plugins/pdhg"
	"github.com/pdbench/pdbench/plugins/spdhg"
)

// Methods returns them in the order of `pdbench list`.
func Methods() []algorithm.Method {
	return []algorithm.Method{
		balpa.Method(), pd3o.Method(), pdfp.Method(), afba.Method(), condatvu.Method(),
		balpaplus.Method(), pdhg.Method(), ladmm.Method(),
		adapdm.Method(), malitskypock.Method(), acv.Method(), spdhg.Method(), admm.Method(),
		balpa.Dist(), disa.Method(), condatvu.Dist(), pdfp.Dist(), pd3o.TPUS(),
	}
}

// Find returns the method with this name.
func Find(name string) (algorithm.Method, bool) {
	for _, m := range Methods() {
		if m.Name == name {
			return m, true
		}
	}
	return algorithm.Method{}, false
}
