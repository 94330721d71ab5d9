package main

import (
	"fmt"
	"os"

	"github.com/schollz/progressbar/v3"
)

// benchProgress shows a sweep on standard error: notes always, and a bar on a
// terminal. If that file fails, there is nobody left to tell.
type benchProgress struct {
	file *os.File
	bar  *progressbar.ProgressBar
}

func (p *benchProgress) show(done, total int) {
	if !isTerminal(p.file) || total == 0 {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.file), progressbar.OptionSetDescription("runs"),
			progressbar.OptionShowCount(), progressbar.OptionSetWidth(30), progressbar.OptionSetRenderBlankState(true))
	}
	_ = p.bar.Set(done)
}

func (p *benchProgress) note(text string) {
	p.clear()
	_, _ = fmt.Fprintln(p.file, program+": "+text)
}

func (p *benchProgress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
