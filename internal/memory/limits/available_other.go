//go:build !linux && !darwin && !windows

package limits

func available() int64 { return 0 }
