// Package terminal prints plans, negotiations and statuses as text for people.
package terminal

import (
	"fmt"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/present/words"
)

const pageWidth = 100

// page collects text for a terminal. Widths count columns, so that names in any script line up.
type page struct{ text strings.Builder }

// line adds one line. Control characters in users' text cannot reach the terminal.
func (p *page) line(format string, args ...any) {
	p.text.WriteString(english.Printable(strings.TrimRight(fmt.Sprintf(format, args...), " ")))
	p.text.WriteByte('\n')
}

// items adds a label and a list that wraps between its items. It adds nothing for an empty list.
func (p *page) items(label string, items []string) {
	line := "  " + label
	for i, item := range items {
		if i < len(items)-1 {
			item += ","
		}
		if runewidth.StringWidth(line+" "+item) > pageWidth {
			p.line("%s", line)
			line = "     "
		}
		line += " " + item
	}
	if len(items) > 0 {
		p.line("%s", line)
	}
}

// wrap adds text that breaks between words. Its first line starts with head, and the others with indent.
func (p *page) wrap(head, indent, text string) {
	line := head
	for i, word := range strings.Fields(text) {
		if i > 0 && runewidth.StringWidth(line+word) > pageWidth {
			p.line("%s", line)
			line = indent
		}
		line += word + " "
	}
	p.line("%s", line)
}

// table adds rows with the first column set left and the others right.
func (p *page) table(rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], runewidth.StringWidth(cell))
		}
	}
	for _, row := range rows {
		line := runewidth.FillRight(row[0], widths[0])
		for i, cell := range row[1:] {
			line += "   " + runewidth.FillLeft(cell, widths[i+1])
		}
		p.line("  %s", line)
	}
}

func (p *page) writeTo(w io.Writer) error {
	_, err := io.WriteString(w, p.text.String())
	return err
}

// groups gathers items under labels, in the order that the labels first come.
type groups struct {
	labels []string
	items  map[string][]string
}

func (g *groups) add(label, item string) {
	if g.items == nil {
		g.items = map[string][]string{}
	}
	if g.items[label] == nil {
		g.labels = append(g.labels, label)
	}
	g.items[label] = append(g.items[label], item)
}

func (p *page) groups(g groups) {
	for _, label := range g.labels {
		p.items(label, words.Counted(g.items[label]))
	}
}
