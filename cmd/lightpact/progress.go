package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// showProgress keeps one line of a terminal saying how long work goes, until
// hide is called. It writes nothing to a file or a pipe.
func showProgress(w io.Writer, describe func() string) (hide func()) {
	if !isTerminal(w) {
		return func() {}
	}
	done := make(chan struct{})
	var showing sync.WaitGroup
	showing.Go(func() {
		spinner := progressbar.NewOptions(-1, progressbar.OptionSetWriter(w), progressbar.OptionSpinnerType(14),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionUseANSICodes(true))
		defer spinner.Clear() //nolint:errcheck // progress is a courtesy
		for ticks := time.Tick(150 * time.Millisecond); ; {
			select {
			case <-ticks:
				spinner.Describe(describe())
				_ = spinner.Add(1)
			case <-done:
				return
			}
		}
	})
	return func() {
		close(done)
		showing.Wait()
	}
}

// studyProgress rewrites one line on a terminal, and elsewhere adds a line at every tenth.
func studyProgress(w io.Writer) func(done, total int) {
	live, start := isTerminal(w), time.Now()
	return func(done, total int) {
		elapsed := time.Since(start)
		line := fmt.Sprintf("%d of %d cases, about %v left", done, total, (elapsed / time.Duration(done) * time.Duration(total-done)).Round(time.Second))
		if done == total {
			line = fmt.Sprintf("%d of %[1]d cases in %v", total, elapsed.Round(100*time.Millisecond))
		}
		switch {
		case live && done < total:
			fmt.Fprintf(w, "%-50s\r", line)
		case live:
			fmt.Fprintf(w, "%-50s\n", line)
		case 10*done/total > 10*(done-1)/total:
			fmt.Fprintln(w, line)
		}
	}
}
