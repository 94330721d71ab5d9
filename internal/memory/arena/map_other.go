//go:build !linux

package arena

import "errors"

const canMap = false

func remap([]byte, int) ([]byte, error) { return nil, errors.ErrUnsupported }

func preferHugePages([]byte) {}

func unmap([]byte) {}
