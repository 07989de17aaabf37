//go:build linux

// Command trial runs one long, real session: a server, two native units and two
// browser pages, each behind a faulty relay. It judges them by timestamps of its
// own. docs/programmers/trial.md has the method.
package main

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"syscall"

	"antiphase/internal/testkit"
)

func main() {
	minutes := flag.Int("minutes", 90, "length of the session, 1 to 180")
	seed := flag.Uint64("seed", 1, "chooses the settings, delays, losses and outages")
	binary := flag.String("binary", "", "the antiphase to try (default: build this checkout)")
	out := flag.String("out", filepath.Join(".cache", "trial"), "folder for the observations and the summary")
	flag.Parse()
	if *minutes < 1 || *minutes > 180 {
		fmt.Fprintln(os.Stderr, "-minutes must be from 1 to 180")
		os.Exit(2)
	}
	log.SetFlags(log.Ltime | log.Lmicroseconds | log.LUTC)
	log.SetOutput(os.Stdout)

	// Relays and pipes block in the kernel, and a stamp must never wait for Go to free a processor.
	runtime.GOMAXPROCS(runtime.NumCPU() + 16)

	k := &keeper{folder: *out}
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM)
	go func() { <-interrupts; k.cleanUp(); os.Exit(1) }()

	k.attempt(func() {
		testkit.Check(k, os.MkdirAll(*out, 0o755))
		if *binary == "" {
			built, err := testkit.Build()
			testkit.Check(k, err)
			*binary = built
		}
		s := &session{keeper: k, rig: buildRig(k, *binary, *seed), random: rand.New(rand.NewPCG(*seed, 0))}
		s.ledger = openLedger(k)
		s.run(*minutes)
		s.ledger.summarise(s.rig, *minutes, *seed)
	})
	k.cleanUp()
	if len(k.failures()) > 0 {
		os.Exit(1)
	}
}
