package main

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
)

// target is a platform that a release has packages for.
type target struct {
	name     string
	os, arch string // as Go calls them
	deb      string // Debian's name for the architecture, or "" for no Debian package
}

var targets = []target{
	{"linux-amd64", "linux", "amd64", "amd64"},
	{"linux-arm64", "linux", "arm64", "arm64"},
	{"linux-armv6", "linux", "arm", "armhf"},
	{"macos-amd64", "darwin", "amd64", ""},
	{"macos-arm64", "darwin", "arm64", ""},
	{"windows-amd64", "windows", "amd64", ""},
}

var host = target{name: "host", os: runtime.GOOS, arch: runtime.GOARCH}

func (t target) isHost() bool { return t.os == host.os && t.arch == host.arch }

// env asks for the oldest processors of each family, such as the ARMv6 of a
// Raspberry Pi Zero. It also lets the compiler spend memory to save time.
func (t target) env() []string {
	return []string{
		"CGO_ENABLED=0", "GOOS=" + t.os, "GOARCH=" + t.arch, "GOARM=6", "GOAMD64=v1", "GOARM64=v8.0",
		"GOGC=off", "GOMEMLIMIT=1GiB",
	}
}

func (t target) executable(name string) string {
	if t.os == "windows" {
		return name + ".exe"
	}
	return name
}

func targetNames() string {
	names := []string{host.name}
	for _, t := range targets {
		names = append(names, t.name)
	}
	return strings.Join(names, ", ")
}

// choose returns the targets in a list of names, or all for an empty list.
func choose(list string) ([]target, error) {
	if list == "" {
		return targets, nil
	}
	var chosen []target
	for name := range strings.SplitSeq(strings.ToLower(list), ",") {
		name = strings.TrimSpace(name)
		i := slices.IndexFunc(targets, func(t target) bool { return name == t.name || name == host.name && t.isHost() })
		if i < 0 {
			return nil, fmt.Errorf("there is no target %q; there are %s", name, targetNames())
		}
		if !slices.Contains(chosen, targets[i]) {
			chosen = append(chosen, targets[i])
		}
	}
	return chosen, nil
}
