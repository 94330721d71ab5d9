// Package version tells which build of the program is running.
package version

import "runtime/debug"

// The Makefile sets these through the linker. Other builds rely on what the go
// command records.
var release, commit string

// Number returns the release, the module's version, or "devel".
func Number() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// Commit returns the commit that was built, followed by "-dirty" if files had
// changed since, or "unknown".
func Commit() string {
	if commit != "" {
		return commit
	}
	revision, suffix := "unknown", ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			switch {
			case setting.Key == "vcs.revision":
				revision = setting.Value
			case setting.Key == "vcs.modified" && setting.Value == "true":
				suffix = "-dirty"
			}
		}
	}
	return revision + suffix
}
