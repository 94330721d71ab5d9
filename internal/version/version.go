// Package version tells which build of the program is running.
package version

import "runtime/debug"

// release is set by the linker for "make dist".
var release string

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
	commit, suffix := "unknown", ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			switch {
			case setting.Key == "vcs.revision":
				commit = setting.Value
			case setting.Key == "vcs.modified" && setting.Value == "true":
				suffix = "-dirty"
			}
		}
	}
	return commit + suffix
}
