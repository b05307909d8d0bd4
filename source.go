// Package pdbench carries the module's own source, so that `pdbench new` works
// from an installed binary although the module is not published.
//
// A plugin's author wants the packages framework/algorithm, framework/serve and properties.
package pdbench

import (
	"embed"

	"github.com/pdbench/pdbench/internal/author/sdk"
)

// The directives name what a plugin imports, directly or not.
//
//go:embed go.mod go.sum framework/algorithm framework/serve framework/protocol properties/*.go
//go:embed framework/matlab/pdbench_*.m framework/python/*_solver.py framework/python/pdbench_sdk/*.py framework/python/pdbench_sdk/*.pyi framework/python/pdbench_sdk/py.typed
//go:embed internal/plugin/gradient/*.go internal/model/graph/*.go internal/plugin/guest internal/plugin/host/*.go internal/numeric/kernel/*.go internal/numeric/kernel/*.[sh]
//go:embed internal/numeric/linalg/*.go internal/system/machine/*.go internal/plugin/oracle/*.go internal/plugin/pb internal/model/problem/*.go internal/model/prox/*.go internal/system/pause/*.go internal/system/program/*.go internal/system/stopwatch internal/system/shm internal/system/tempdir internal/plugin/wire
//go:embed internal/model/scaling/*.go internal/numeric/anderson/*.go internal/numeric/operator/*.go internal/numeric/transform/*.go internal/plugin/shell/*.go internal/plugin/work/*.go
//go:embed internal/run/builtin/*.go plugins/*/*.go
var source embed.FS

// Only a package at the module's root can embed these; handing them over keeps them out of the exported API.
func init() { sdk.Source = source }
