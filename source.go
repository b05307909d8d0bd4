// Package pdbench carries the module's own source, so that `pdbench new` works
// from an installed binary although the module is not published.
//
// A plugin's author wants the packages framework/algorithm, framework/serve and properties.
package pdbench

import (
	"embed"

	"github.com/pdbench/pdbench/internal/sdk"
)

// The directives name what a plugin imports, directly or not.
//
//go:embed go.mod go.sum framework/algorithm framework/serve framework/protocol properties/*.go
//go:embed framework/python/pdbench_sdk/*.py framework/python/pdbench_sdk/*.pyi framework/python/pdbench_sdk/py.typed
//go:embed internal/gradient/*.go internal/graph/*.go internal/guest internal/host/*.go internal/kernel/*.go internal/kernel/*.s
//go:embed internal/linalg/*.go internal/machine/*.go internal/oracle/*.go internal/pb internal/problem/*.go internal/prox/*.go internal/shm internal/tempdir internal/wire
var source embed.FS

// Only a package at the module's root can embed these; handing them over keeps them out of the exported API.
func init() { sdk.Source = source }
