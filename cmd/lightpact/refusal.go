package main

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"

	"github.com/lightpact/lightpact/events"
	"github.com/lightpact/lightpact/internal/input/source"
	"github.com/lightpact/lightpact/internal/party/config"
	"github.com/lightpact/lightpact/internal/web/api"
)

// callError says what to do about a call that failed, and marks a refusal as bad input.
func callError(client api.Client, err error) error {
	switch refused, ok := errors.AsType[*api.Problem](err); {
	case !ok:
	case refused.Status == http.StatusUnauthorized:
		return badInput(fmt.Errorf("the party at %s does not know this token; "+
			"give one of its own with --token-file or %s", client.URL, config.TokenVariable))
	case len(refused.Errors) > 0:
		return refusalError(refused.Errors, "")
	case refused.Status < http.StatusInternalServerError && refused.Status != http.StatusTooManyRequests:
		return badInput(err)
	}
	if failed, ok := errors.AsType[*net.OpError](err); ok && failed.Op == "dial" {
		return fmt.Errorf("nothing answers at %s; is lightpact serve running? (%w)", client.URL, failed.Err)
	}
	return err
}

// wrongPartyError stands in for the party's refusal of a type, which lists event types that the user never typed.
func wrongPartyError(t events.Type) error {
	party := "a carrier"
	for _, entry := range events.Catalogue() {
		if entry.Zero.Type() == t && entry.Side == events.AtExchange {
			party = "the exchange"
		}
	}
	return badInput(fmt.Errorf("this party does not take that command; give it at %s, with --config or --url", party))
}

// refusalError names each fault's place as the user knows it, who wrote no CloudEvent.
// The file, if there is one, was the command's data.
func refusalError(faults []api.Fault, file string) error {
	var lines []error
	for _, f := range faults {
		fault := source.Fault{Field: typedName(f.Field), Cause: f.Cause}
		if file != "" && (f.Line > 0 || f.Field == "data") {
			fault.Place = source.Place{File: file, Line: f.Line, Column: f.Column}
		}
		lines = append(lines, errors.New(fault.String()))
	}
	return badInput(errors.Join(lines...))
}

// typedName is what the user typed for a field of a request. It is empty for one that was typed under no name.
func typedName(field string) string {
	switch field {
	case "id", "type", "subject", "data", "data.contract":
		return ""
	case "data.note":
		return "--note"
	case "data.ticket":
		return "--ticket"
	case "time_zone":
		return "--time-zone"
	}
	return strings.TrimPrefix(field, "data.")
}
