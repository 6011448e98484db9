package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"net/http/cookiejar"
	"os"
	"regexp"
	"strings"
	"testing"
)

// visitLinks runs a verb until it waits for Ctrl-C, and returns the pages that its links lead to.
func visitLinks(t *testing.T, args ...string) (pages []string) {
	ctx, interrupt := context.WithCancel(t.Context())
	printed, stdout := io.Pipe()
	status := make(chan int)
	go func() {
		exit := execute(ctx, args, stdout, os.Stderr)
		stdout.Close()
		status <- exit
	}()
	defer func() {
		interrupt()
		if exit := <-status; exit != exitOK {
			t.Errorf("%v ended with %d", args, exit)
		}
	}()
	var links []string
	for lines := bufio.NewScanner(printed); lines.Scan() && !strings.Contains(lines.Text(), "Ctrl-C"); {
		links = append(links, regexp.MustCompile(`http://127\.0\.0\.1:\S+`).FindAllString(lines.Text(), -1)...)
	}
	jar, _ := cookiejar.New(nil)
	for _, link := range links {
		response, err := (&http.Client{Jar: jar}).Get(link)
		if err != nil {
			t.Fatal(err)
		}
		page, _ := io.ReadAll(response.Body)
		response.Body.Close()
		pages = append(pages, string(page))
	}
	return pages
}

func TestDemoAndReplayPrintLinksThatLogIn(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct{ args, want []string }{
		{[]string{"demo", "--serve", "--data", dir}, []string{"Round 2 is closed", "sendai-relief", "sendai-mobile"}},
		{[]string{"demo", "--serve", "--data", dir}, []string{"Call a round", "Report damage", "Report damage"}},
		{[]string{"replay", dir, "--serve"}, []string{"read-only"}},
		{[]string{"replay", dir, "--serve", "--party", "west"}, []string{"sendai-mobile"}},
	} {
		pages := visitLinks(t, c.args...)
		if len(pages) != len(c.want) {
			t.Fatalf("%v printed %d links", c.args, len(pages))
		}
		for i, want := range c.want {
			if !strings.Contains(pages[i], want) {
				t.Errorf("link %d of %v does not show %q:\n%s", i+1, c.args, want, pages[i])
			}
		}
	}
}
