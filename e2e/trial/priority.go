//go:build linux

package main

import (
	"fmt"
	"log"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// hurry gives every thread of a process a real-time priority, and reports whether it was allowed to.
// On a busy machine a unit's "off", or the trial's reading of it, would otherwise wait behind other work.
func hurry(pid int, priority uint32) bool {
	threads, err := os.ReadDir(fmt.Sprintf("/proc/%d/task", pid))
	for i := 0; i < len(threads) && err == nil; i++ {
		id, _ := strconv.Atoi(threads[i].Name()) // the kernel names them by number
		err = unix.SchedSetAttr(id, &unix.SchedAttr{Policy: unix.SCHED_RR, Priority: priority}, 0)
	}
	if err != nil {
		log.Printf("no real-time priority (%v): keep the machine idle, or run the trial as root", err)
	}
	return err == nil
}
