//go:build linux

// Command trial runs one long, real session: a server, two native units, two browser
// pages and two modelled pulsers, each behind a faulty relay. It judges them by
// timestamps of its own. docs/programmers/trial.md has the figures.
//
// A unit's pulse lasts from the reading of its "on" line to that of its "off", and
// a page's for as long as its call to vibration or audio commands. A pulser's is read
// at its model's pins. The trial fails if:
//
//   - outputs of two zones are on together;
//   - the outputs' last pulses are not in one pass (after a stop, within a pass and 1 s),
//     anything is on 1 s after the end, or a set ends for another reason than was meant;
//   - the room claims more pulses in a zone than were seen from the output that gave most,
//     or lacks more than the one that a stop cut off;
//   - an output plays nothing in a set, a page has an uncaught exception, or a board meets a hazard;
//   - a resident size or a heap grows by over 10 % and 1 MB, or by over 35 %, between the
//     medians of the second and the last quarter.
//
// Phase error, in steady rhythm below full duty, and missed pulses are only reported.
//
// A unit ends a pulse in software, so a pause of the whole machine makes its "off" late.
// Such an overlap is counted and shown, and is no failure if witnessed stalls cover all
// but 2 ms of it. Pages get no such allowance. Only root has the witness.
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

	folder, err := filepath.Abs(*out) // the boards run in folders of their own
	if err != nil {
		log.Fatal(err)
	}
	k := &keeper{folder: folder}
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
