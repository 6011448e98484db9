package render

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"
)

// Clock shows on a terminal how much of its time limit some work has used, from
// its first second on. It writes nothing to a file or a pipe. The function that
// it returns clears the line.
func Clock(w io.Writer, work string, limit time.Duration) (stop func()) {
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return func() {}
	}
	start, ticker, done := time.Now(), time.NewTicker(time.Second), make(chan struct{})
	var running sync.WaitGroup
	running.Go(func() {
		for width := 0; ; {
			select {
			case <-ticker.C:
				n, _ := fmt.Fprintf(w, "\r%s: %v of at most %v", work, time.Since(start).Round(time.Second), limit)
				width = max(width, n)
			case <-done:
				if width > 0 {
					fmt.Fprintf(w, "\r%*s\r", width, "")
				}
				return
			}
		}
	})
	return func() {
		ticker.Stop()
		close(done)
		running.Wait()
	}
}
