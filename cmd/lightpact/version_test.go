package main

import (
	"runtime/debug"
	"strings"
	"testing"
)

func TestVersionNamesTheCommit(t *testing.T) {
	const commit = "0123456789abcdef0123456789abcdef01234567"
	checkout := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{{Key: "vcs.revision", Value: commit}, {Key: "vcs.modified", Value: modified}}
	}
	for _, tc := range []struct {
		version  string
		settings []debug.BuildSetting
		want     string
	}{
		{"v1.2.0", checkout("false"), commit},
		{"v1.2.0+dirty", checkout("true"), commit + ", with uncommitted changes"},
		{"v1.2.1-0.20260102030405-0123456789ab", nil, "0123456789ab"},
		{"v1.2.0", nil, "the one tagged v1.2.0"},
		{"(devel)", nil, "not recorded; build in a git checkout with -buildvcs=true"},
	} {
		got := versionOf(&debug.BuildInfo{Main: debug.Module{Version: tc.version}, Settings: tc.settings}).String()
		if want := "lightpact " + tc.version + "\ncommit " + tc.want + "\n"; !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q first", got, want)
		}
	}
}
