package main

import "runtime/debug"

// version is the module's, as the go command recorded it: a tag, or a pseudo-version that names the commit.
func version() string {
	info, _ := debug.ReadBuildInfo()
	return versionOf(info)
}

// versionOf is "devel" where no version was recorded, as under `go run`.
func versionOf(info *debug.BuildInfo) string {
	if info == nil || info.Main.Version == "" || info.Main.Version == "(devel)" {
		return "devel"
	}
	return info.Main.Version
}
