// Package htmlparts holds what the console and the report both show: a plan's work,
// alone beside together, contracts and debts, as HTML templates and their data.
package htmlparts

import (
	_ "embed"
	"fmt"
	"html/template"
	"time"

	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/present/chart"
	"github.com/lightpact/lightpact/internal/present/netmap"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/network"
	"github.com/lightpact/lightpact/tasks"
)

//go:embed panel.css
var style string

//go:embed panel.html
var markup string

// CSS styles the shared parts, the maps and the charts.
var CSS = style + netmap.CSS + chart.TimeCSS

// Templates returns a new set that defines the shared parts, for pages to be added to.
func Templates() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"count": english.Count, "amount": words.Amount, "decline": words.Decline, "failure": words.FailureReason,
		"fibre": words.Fibre, "parties": english.List[network.PartyID],
		"inc":   func(i int) int { return i + 1 },
		"stamp": func(t time.Time) string { return t.Format("2006-01-02 15:04:05 MST") },
		"draw": func(m netmap.Map, width, height float64) (template.HTML, error) {
			return m.HTML(netmap.Frame{Width: width, Height: height})
		},
	}).Parse(markup))
}

// Contracts is a list of contracts as one party reads it.
type Contracts struct {
	Atlas netmap.Atlas
	// Reader is a carrier, which reads "buy" and "sell", or else the exchange.
	Reader network.PartyID
	List   []network.Contract
	// Clock is set if it is known when the hours of the promises start.
	Clock words.Clock
}

// NewContracts has the contracts read by the view's party.
func NewContracts(view tasks.View, list []network.Contract) Contracts {
	return Contracts{Atlas: netmap.NewAtlas(view.Reference, network.Carrier{}), Reader: view.Party, List: list}
}

// Deal says who gives the lightpath to whom.
func (c Contracts) Deal(k network.Contract) string {
	switch c.Reader {
	case k.Buyer:
		return fmt.Sprintf("Buy from %s", k.Seller)
	case k.Seller:
		return fmt.Sprintf("Sell to %s", k.Buyer)
	}
	return fmt.Sprintf("%s sells to %s", k.Seller, k.Buyer)
}

// Notes gives the contract's promise, the buyer's share of a shared repair, and where it is patched to another.
func (c Contracts) Notes(k network.Contract) (notes []string) {
	if promise := c.Clock.Promise(k); promise != "" {
		if c.Clock.Start.IsZero() {
			promise += " from the round's start"
		}
		if k.Assumed {
			promise += ", as the seller gives no time"
		}
		notes = append(notes, promise)
	}
	if share := shareOf(k, c.List); k.Sharers > 1 && share != k.Price {
		notes = append(notes, fmt.Sprintf("its share of %s is divided among several lightpaths", share))
	}
	return append(notes, words.Patches(k, c.Atlas.City)...)
}

// shareOf sums what the buyer of k pays for all its lightpaths on that repair.
func shareOf(k network.Contract, all []network.Contract) (share network.Money) {
	for _, c := range all {
		if c.Seller == k.Seller && c.Buyer == k.Buyer && c.Round == k.Round && c.Sorted() == k.Sorted() {
			share += c.Price
		}
	}
	return share
}

// Round is a closed round, with the names of its cities.
type Round struct {
	tasks.Round
	Atlas netmap.Atlas
}

// Refund says what became of the price of a contract that the round ended.
func (Round) Refund(f network.Failure) string {
	f.Contract.Reason = f.Reason
	return words.Refund(f.Contract, "")
}

// Summary says in a few words how the round ended.
func (r Round) Summary() string { return words.Tally(r.Round, "") }
