// Package sdk holds the source that a new plugin is given.
package sdk

import "io/fs"

// Source has the module's go.mod and go.sum, the packages that a plugin imports, and the
// Python SDK. The module's root package sets it, so import that.
var Source fs.FS
