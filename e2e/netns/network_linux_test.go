// Package netns tests discovery and the tunnel with real processes, on networks that exist
// only for the test: no packet can leave them.
package netns

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testhost"
	"antiphase/internal/testkit/testunit"
)

const binaryVariable = "ANTIPHASE_IN_NETNS"

// binary is the path of antiphase, once the tests are inside their namespace.
var binary = os.Getenv(binaryVariable)

// TestMain starts the test program again in an empty network namespace.
func TestMain(m *testing.M) {
	if binary != "" {
		os.Exit(m.Run())
	}
	err := runInside()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		os.Exit(exit.ExitCode())
	}
	if err != nil {
		advice := fmt.Sprint("cannot test in network namespaces: ", err)
		if fmt.Println(advice); !testkit.MaySkip(advice) {
			os.Exit(1)
		}
	}
}

func runInside() error {
	if _, err := exec.LookPath("ip"); err != nil {
		return fmt.Errorf("%w; apt-get install iproute2", err)
	}
	path, err := testkit.Build()
	if err = cmp.Or(err, testhost.BuildPebble(os.DevNull)); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	cmd := exec.Command("/proc/self/exe", os.Args[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), binaryVariable+"="+path), os.Stdout, os.Stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNET,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	return cmd.Run()
}

func run(t *testing.T, command ...string) {
	t.Helper()
	if out, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", command, err, out)
	}
}

func ip(t *testing.T, format string, args ...any) {
	t.Helper()
	run(t, strings.Fields("ip "+fmt.Sprintf(format, args...))...)
}

// serial keeps the names and addresses of all networks and hosts apart.
var serial atomic.Int32

// network is a switch with no router, and so no default route.
type network struct {
	t      *testing.T
	bridge string
}

func newNetwork(t *testing.T) network {
	n := network{t, fmt.Sprint("switch", serial.Add(1))}
	ip(t, "link add %s type bridge mcast_snooping 0", n.bridge)
	raise(t, n.bridge)
	t.Cleanup(func() { ip(t, "link delete %s", n.bridge) })
	return n
}

// raise brings up a link with no IPv6 address. One would appear a second or two later,
// and Chromium drops a page that is loading when the network changes.
func raise(t *testing.T, link string) {
	ip(t, "link set %s addrgenmode none", link)
	ip(t, "link set %s up", link)
}

// newAddress returns one of those that are set aside for benchmarks.
func newAddress() string {
	n := serial.Add(1)
	return fmt.Sprintf("198.18.%d.%d", n/256, n%256)
}

// join puts the test's own process, and any console that it starts, on the
// network. A test that calls it cannot be parallel.
func (n network) join() (address string) {
	address = newAddress()
	ip(n.t, "link set lo up")
	ip(n.t, "address add %s/16 dev %s", address, n.bridge)
	return address
}

// host is a machine with a cable to the switch.
type host struct {
	t       *testing.T
	pid     string // of a process that holds its namespace
	address string
}

// offlineHost has no address yet.
func (n network) offlineHost() *host {
	holder := exec.Command("sleep", "600")
	holder.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	if err := holder.Start(); err != nil {
		n.t.Fatal(err)
	}
	n.t.Cleanup(func() { _ = holder.Process.Kill(); _ = holder.Wait() })
	h := &host{t: n.t, pid: fmt.Sprint(holder.Process.Pid)}
	cable := fmt.Sprint("cable", serial.Add(1))
	ip(n.t, "link add %s master %s type veth peer name eth0 netns %s", cable, n.bridge, h.pid)
	raise(n.t, cable)
	run(n.t, h.inside("ip", "link", "set", "lo", "up")...)
	run(n.t, h.inside("ip", "link", "set", "eth0", "up")...)
	return h
}

func (n network) host() *host {
	h := n.offlineHost()
	h.renumber()
	return h
}

// renumber gives the host a new address in place of any that it had.
func (h *host) renumber() {
	h.address = newAddress()
	run(h.t, h.inside("ip", "-4", "address", "flush", "dev", "eth0")...)
	run(h.t, h.inside("ip", "address", "add", h.address+"/16", "dev", "eth0")...)
}

func (h *host) inside(command ...string) []string {
	return append([]string{"nsenter", "--net", "--target", h.pid}, command...)
}

func (h *host) unit(args ...string) *testunit.Unit {
	return testunit.Start(h.t, append(h.inside(binary, "unit"), args...)...)
}
