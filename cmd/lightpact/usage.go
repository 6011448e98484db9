package main

import (
	"fmt"
	"regexp"
	"strings"
)

// flagGroups rewords what cobra says of flags that go together, or do not.
var flagGroups = []struct{ pattern, between, message string }{
	{`^if any flags in the group \[(.*)\] are set they must all be set`, " and ", "%s go together; give both"},
	{`^if any flags in the group .*; \[(.*)\] were all set$`, " and ", "%s do not go together; give one"},
	{`^at least one of the flags in the group \[(.*)\] is required$`, " or ", "give %s"},
	{`^required flag\(s\) "(.*)" not set$`, " and ", "%s is missing"},
}

func describeUsageError(err error) string {
	for _, group := range flagGroups {
		if match := regexp.MustCompile(group.pattern).FindStringSubmatch(err.Error()); match != nil {
			return fmt.Sprintf(group.message, "--"+strings.Join(strings.Fields(match[1]), group.between+"--"))
		}
	}
	return err.Error()
}
