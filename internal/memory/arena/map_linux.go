package arena

import "golang.org/x/sys/unix"

const canMap = true

func remap(old []byte, bytes int) ([]byte, error) {
	if old != nil {
		return unix.Mremap(old, bytes, unix.MREMAP_MAYMOVE)
	}
	mapped, err := unix.Mmap(-1, 0, bytes, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err == nil {
		preferHugePages(mapped)
	}
	return mapped, err
}

func preferHugePages(memory []byte) {
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // only a hint
}

func unmap(mapped []byte) {
	_ = unix.Munmap(mapped) // fails only for a range that remap did not return
}
