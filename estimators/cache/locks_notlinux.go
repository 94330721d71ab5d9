//go:build !linux

package cache

import "os"

func locksOnlyLocally(*os.File) bool { return false }

func hasLock(*os.File) bool { return false }
