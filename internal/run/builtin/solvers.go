package builtin

import "github.com/pdbench/pdbench/framework/algorithm"

// Solver is a whole solver whose plugin is in Python.
type Solver struct {
	// Method describes it without starting Python. It has neither Start nor Solve.
	algorithm.Method
	// Script is its file among the Python SDK's.
	Script string
	// Modules are what it imports beyond the SDK's own needs, and Packages is what has all of them on Debian.
	Modules  []string
	Packages string
}

// Solvers returns them in the order of `pdbench list`.
func Solvers() []Solver {
	const sdkPackages = "python3-scipy python3-grpcio python3-protobuf"
	stacked := []algorithm.Form{algorithm.Stacked}
	return []Solver{{
		Method: algorithm.Method{
			Name:     "highs",
			Title:    "HiGHS",
			Citation: "Huangfu and Hall 2018, doi:10.1007/s12532-017-0130-5",
			Summary:  "for linear programs, through scipy's linprog",
			Forms:    stacked,
		},
		Script:   "highs_solver.py",
		Packages: sdkPackages,
	}, {
		Method: algorithm.Method{
			Name:     "cvxopt",
			Title:    "CVXOPT",
			Citation: "Andersen, Dahl and Vandenberghe",
			Summary:  "an interior-point method, for whatever makes a linear or quadratic program",
			Forms:    stacked,
		},
		Script:   "cvxopt_solver.py",
		Modules:  []string{"cvxopt"},
		Packages: sdkPackages + " python3-cvxopt",
	}}
}
