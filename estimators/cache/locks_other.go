//go:build !unix

package cache

import "os"

func refusesLocks(*os.File) bool { return false }
