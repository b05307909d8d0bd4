// Package suites holds the suites that are built into pdbench.
package suites

import "embed"

// Files has NAME.yaml for each suite.
//
//go:embed *.yaml
var Files embed.FS
