package main

import (
	"strings"
	"testing"

	"github.com/lightpact/lightpact/internal/input"
	"github.com/lightpact/lightpact/internal/testkit"
)

func TestAMisspeltFieldIsOneFault(t *testing.T) {
	for _, line := range []string{
		"damage link=coast", "damage node=a,b", "damage estimate.link=coast", "damage estimates.lnk=coast",
		"damage defered=true", "damage nonsense=1", "retract links=coast", "correct link=coast instead.link=coast",
	} {
		words := strings.Fields(line)
		command := testkit.Must(commandOf(sendable[words[0]], words[1:], ""))
		_, err := input.Payload(command.Type, input.File{Name: "data", Data: command.Data}, input.Options{})
		if err == nil || !strings.Contains(err.Error(), "unknown field") || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: want one unknown field, got %v", line, err)
		}
	}
}
