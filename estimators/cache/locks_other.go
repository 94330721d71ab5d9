//go:build !unix

package cache

import "os"

func lacksLocks(*os.File) bool { return false }
