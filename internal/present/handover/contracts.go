package handover

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/base/english"
	"github.com/lightpact/lightpact/internal/present/words"
	"github.com/lightpact/lightpact/network"
)

func (s *telling) deal(id network.ContractID) string {
	c, known := s.contracts[id]
	if !known {
		return string(id)
	}
	return fmt.Sprintf("%s (%s)", words.Deal(c, s.cities), id)
}

func (s *telling) deals(contracts []network.Contract) string {
	var list []string
	for _, c := range contracts {
		list = append(list, fmt.Sprintf("%s for %s", words.Deal(c, s.cities), words.Amount(c.Price, s.currency)))
	}
	return cmp.Or(few(words.Counted(list)), "no contract")
}

func (s *telling) roundClosed(r events.RoundClosed, silent []network.PartyID) {
	fresh := slices.DeleteFunc(slices.Clone(r.Contracts), func(c network.Contract) bool { return c.Standing })
	switch {
	case r.Missed:
		s.add(Trouble, "Round %d went on without %s, which did not answer in time", r.Round, s.event.Source)
	case r.Round == s.quiet:
		s.add(Decision, "Round %d found nothing changed, and traded nothing", r.Round)
	case len(fresh) == 0:
		s.add(Decision, "Round %d closed with no new contract", r.Round)
	default:
		s.add(Decision, "Round %d agreed %s: %s", r.Round, english.Count(len(fresh), "contract"), s.deals(fresh))
	}
	if len(silent) > 0 {
		s.add(Trouble, "It went on without %s, which did not answer in time", few(silent))
	}
	for _, f := range r.Failed {
		if f.WasBinding {
			f.Contract.Reason = f.Reason
			s.contractIs(f.Contract)
		}
	}
	for _, c := range r.Contracts {
		s.contractIs(c)
	}
}

// contractIs tells what has changed in a contract. The party's own steps were told as its commands.
func (s *telling) contractIs(c network.Contract) {
	was := s.contracts[c.ID]
	if was.ID == "" && c.From != "" {
		was = c
	}
	s.contracts[c.ID] = c
	tell := func(kind Kind, party network.PartyID, text string) {
		entry := s.add(kind, "%s", text)
		entry.Contract = c.ID
		entry.Party = cmp.Or(party, entry.Party)
	}
	step := func(taken bool, party network.PartyID, text string) {
		if taken && party != s.event.Source {
			tell(News, party, fmt.Sprintf("%s %s", party, text))
		}
	}
	deal := s.deal(c.ID)
	step(c.Started && !was.Started && !c.Lit, c.Seller, "started a repair for "+deal)
	step(c.Lit && !was.Lit, c.Seller, "lit "+deal)
	step(c.Confirmed && !was.Confirmed, c.Buyer, "confirmed that "+deal+" works")
	step(c.Paid && !was.Paid, c.Seller, "marked "+deal+" as paid")
	const suspended = network.ContractSuspended
	if c.State == suspended && was.State != suspended {
		tell(News, "", fmt.Sprintf("%s was suspended, as a site of %s is down", deal, c.Buyer))
	}
	if c.State != suspended && was.State == suspended && c.Reason == "" {
		tell(News, "", deal+" resumed")
	}
	if c.Reason != "" && was.Reason == "" {
		tell(ContractEnded, "",
			fmt.Sprintf("%s ended, as %s; %s", deal, words.FailureReason(c.Reason), words.Refund(c, s.currency)))
	}
}
